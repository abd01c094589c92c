package corpus

import (
	"os"
	"testing"
)

func TestFilesThatReportAFalseSize(t *testing.T) {
	reader := NewReader(Options{})
	// The second takes several reads, and the third answers only at offset 0.
	paths := []string{"/proc/version", "/proc/crypto", "/proc/sys/kernel/ostype", "/sys/devices/system/cpu/online"}
	for _, path := range paths {
		t.Run(path, func(t *testing.T) {
			want, err := os.ReadFile(path)
			if info, _ := os.Stat(path); err != nil || info.Size() == int64(len(want)) {
				t.Skip("this system has no such file with a false size")
			}
			document, err := reader.Open(t.Context(), path)
			if err != nil {
				t.Fatal(err)
			}
			defer document.Close()
			if got := wholeText(t, document); got != string(want) || document.Plain || document.File.Stamp != 0 {
				t.Errorf("got %q, plain %v, stamp %d; want %q", got, document.Plain, document.File.Stamp, want)
			}
		})
	}
}

func TestFalseSizeIsBounded(t *testing.T) {
	const endless = "/proc/self/pagemap" // 256 GiB
	if _, err := os.Stat(endless); err != nil {
		t.Skip(err)
	}
	expectSkip(t, NewReader(Options{}), endless, "binary", false)
	reader := NewReader(Options{Binary: true})
	reader.limits.least = 1 << 20
	expectSkip(t, reader, endless, "oversized: it reports 0 bytes but gives over 1 MiB", false)
	reader.limits.patience.Total = 0
	expectSkip(t, reader, endless, "timed out", true)
	if text, _ := readText(t, reader, saved(t, "next", "otter")); text != "otter" {
		t.Errorf("the next file gives %q", text)
	}
}
