//go:build !race

package reliability

import (
	"encoding/hex"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"runtime/debug"
	"strconv"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index/writer"
)

// The test runs itself again, so that the peak is that of one update.
func TestPeakMemoryOnOneLongLine(t *testing.T) {
	t.Parallel()
	if os.Getenv("MEASURED") == "" {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "MEASURED=1")
		if out, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		return
	}
	debug.SetMemoryLimit(writer.HeapLimit(writer.LeastMemory))
	tree := indextest.NewTree(t, nil)
	file, err := os.Create(tree.Path("dump"))
	must(t, err)
	_, err = io.CopyN(hex.NewEncoder(file), rand.NewChaCha8([32]byte{}), 20<<20)
	must(t, err)
	must(t, file.Close())
	_, err = writer.Update(t.Context(), tree.Location, writer.Options{Memory: writer.LeastMemory})
	must(t, err)
	status, err := os.ReadFile("/proc/self/status")
	must(t, err)
	peak, err := strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)[1]))
	if err != nil || peak<<10 > writer.LeastMemory {
		t.Errorf("the peak is %d kB (%v)", peak, err)
	}
}
