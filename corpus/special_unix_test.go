//go:build unix

package corpus

import (
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/internal/text/extract"
)

func TestPipeIsListedAndNeverOpened(t *testing.T) {
	const reason = "not a regular file: a pipe"
	pipe := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	got, err := List(t.Context(), filepath.Dir(pipe), Options{})
	if !slices.Equal(got, []Entry{{Path: pipe, Skipped: reason}}) {
		t.Errorf("listed %v, %v", got, err)
	}
	expectSkip(t, NewReader(Options{}), pipe, reason, false)
}

func TestNoPermission(t *testing.T) {
	if os.Geteuid() == 0 {
		t.Skip("root may read everything")
	}
	secret := saved(t, "secret", "")
	if err := os.Chmod(secret, 0); err != nil {
		t.Fatal(err)
	}
	expectSkip(t, NewReader(Options{}), secret, "unreadable: permission denied", true)
}

func TestExtractorThatFails(t *testing.T) {
	pdf, programs := saved(t, "a.pdf", "%PDF-1.4\n"), t.TempDir()
	reader := NewReader(Options{})
	reader.limits.least, reader.limits.ratio = 1<<20, 1
	system := os.Getenv("PATH")
	t.Setenv("PATH", programs)
	expectSkip(t, reader, pdf, "install poppler-utils", true)

	t.Setenv("PATH", programs+":"+system)
	const brief, ample = 100 * time.Millisecond, time.Minute
	for _, c := range []struct {
		script, reason string
		patience       extract.Patience
		retry          bool
	}{
		{"exec sleep 60", "timed out: pdftotext gave nothing", extract.Patience{Total: ample, Silent: brief}, false},
		{"while echo page; do sleep 0.01; done", "timed out: pdftotext took",
			extract.Patience{Total: brief, Silent: ample}, false},
		{"exec yes", "oversized", defaultLimits.patience, false},
		{"echo Incorrect password >&2; exit 1", "encrypted", defaultLimits.patience, false},
		{`printf '\f\f'`, "OCR", defaultLimits.patience, false},
		{"kill -SEGV $$", "broken pdf: pdftotext crashed", defaultLimits.patience, false},
		{"echo Out of memory >&2; kill -ABRT $$", "oversized: pdftotext needs", defaultLimits.patience, false},
		{"kill -9 $$", "killed", defaultLimits.patience, true},
	} {
		if err := os.WriteFile(programs+"/pdftotext", []byte("#!/bin/sh\n"+c.script+"\n"), 0o700); err != nil {
			t.Fatal(err)
		}
		reader.limits.patience = c.patience
		expectSkip(t, reader, pdf, c.reason, c.retry)
	}
}
