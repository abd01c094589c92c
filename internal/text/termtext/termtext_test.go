package termtext

import "testing"

func TestFormats(t *testing.T) {
	for _, c := range [][2]string{
		{Safe("plain\té \ufffd"), "plain\té \ufffd"},
		{Safe("a\x1b[2J\r\n\x7f\xff\u009b\u202eé"), `a\x1b[2J\x0d\x0a\x7f\xff\u009b\u202eé`},
		{Bytes(999), "999 B"},
		{Bytes(24_200_000), "24.2 MB"},
		{Bytes(999_999), "1.0 MB"},
		{Count(1, "file"), "1 file"},
		{Count(1_002_030, "file"), "1,002,030 files"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
