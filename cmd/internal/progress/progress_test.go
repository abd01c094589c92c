package progress

import (
	"testing"
	"time"
)

func TestRender(t *testing.T) {
	for _, c := range [][2]string{
		{render(0.25, 2*time.Second, "1 MB/s", 80), "[=====               ]  25%  1 MB/s, 6s left"},
		{render(0, time.Second, "start", 80), "[                    ]   0%  start"},
		{render(1.5, time.Second, "x", 10), "[========"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
