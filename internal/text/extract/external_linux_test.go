package extract

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestProgramsHaveLimitedMemory(t *testing.T) {
	// The limit is set just after the start, so the shell waits for it.
	const script = `while [ "$(ulimit -d)" = unlimited ]; do sleep 0.01; done; ulimit -d`
	var output strings.Builder
	err := program{name: "sh"}.run(t.Context(), &output, nil, Patience{time.Minute, 10 * time.Second}, "-c", script)
	if want := fmt.Sprintln(programMemory >> 10); output.String() != want || err != nil {
		t.Errorf("the limit is %q KiB, %v; want %q", &output, err, want)
	}
}
