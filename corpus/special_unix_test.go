//go:build unix

package corpus

import (
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/internal/extract"
)

func (t tree) link(links map[string]string) {
	t.Helper()
	for name, target := range links {
		t.check(os.Symlink(target, t.path(name)))
	}
}

func TestLinks(t *testing.T) {
	scratch := newTree(t, map[string]string{"d/a": "", "store/x": ""})
	outside := scratch.home + "/outside"
	scratch.link(map[string]string{"d/up": "..", "d/self": "self", "alias": "d/a", "into": "store", "later": outside})
	scratch.settle()
	plain := scratch.walk("", Options{}, nil)
	if scratch.expect(plain, "d/a store/x"); plain["d"].Passed != nil {
		t.Errorf("links that are not followed are reported: %v", plain["d"].Passed)
	}

	opts := Options{Follow: true, Exclude: scratch.path("store")}
	followed := scratch.walk("", opts, nil)
	scratch.expect(followed, "alias d/a")
	if passed := slices.Concat(followed[""].Passed, followed["d"].Passed); len(passed) != 3 || !strings.HasPrefix(passed[0].Reason, "broken link") ||
		!strings.HasPrefix(passed[1].Reason, "broken link") || !strings.HasPrefix(passed[2].Reason, "link loop") {
		t.Errorf("passed over %v, want later, self and up", passed)
	}
	scratch.expect(scratch.walk("d", opts, nil), "d/a")

	tree{t, outside, ""}.write(map[string]string{"b": ""})
	scratch.expect(scratch.walk("", opts, followed), "alias d/a later/b")
}

func TestHardLinks(t *testing.T) {
	scratch := newTree(t, map[string]string{"a": "", "b": ""})
	scratch.check(os.Link(scratch.path("a"), scratch.home+"/a"))
	if files := scratch.walk("", Options{}, nil)[""].Files; !files[0].Linked || files[1].Linked {
		t.Errorf("got %+v, want only a to be Linked", files)
	}
}

func TestPipesNeverBlock(t *testing.T) {
	scratch := newTree(t, map[string]string{"a": ""})
	for _, name := range []string{"pipe", ".ignore"} {
		scratch.check(syscall.Mkfifo(scratch.path(name), 0o600))
	}
	const reason = "not a regular file: a pipe"
	found := scratch.walk("", Options{}, nil)
	if scratch.expect(found, "a"); !slices.Equal(found[""].Passed, []Passed{{"pipe", reason}}) {
		t.Errorf("passed over %v", found[""].Passed)
	}
	if _, err := Stat(scratch.path("pipe")); err == nil {
		t.Error("Stat takes a pipe for a file")
	}
	expectSkip(t, NewReader(Options{}), scratch.path("pipe"), reason, false)
}

func TestNameThatIsNotUTF8(t *testing.T) {
	scratch := newTree(t, map[string]string{".ignore": "*\xfe"})
	if err := os.Mkdir(scratch.path("d\xff"), 0o700); err != nil {
		t.Skipf("this file system refuses such names: %v", err)
	}
	scratch.write(map[string]string{"d\xff/n\xff": "", "d\xff/n\xfe": ""})
	scratch.expect(scratch.walk("", Options{}, nil), "d\xff/n\xff")
	scratch.expect(scratch.walk("d\xff", Options{}, nil), "d\xff/n\xff")
}

func TestNoPermission(t *testing.T) {
	if os.Geteuid() == 0 {
		t.Skip("root may read everything")
	}
	scratch := newTree(t, map[string]string{"shut/a": "", "secret": ""})
	scratch.check(os.Chmod(scratch.path("shut"), 0))
	defer func() { scratch.check(os.Chmod(scratch.path("shut"), 0o700)) }()
	scratch.check(os.Chmod(scratch.path("secret"), 0))
	found := scratch.walk("", Options{}, nil)
	if scratch.expect(found, "secret"); !os.IsPermission(found["shut"].Err) {
		t.Errorf("the folder gives %v", found["shut"].Err)
	}
	expectSkip(t, NewReader(Options{}), scratch.path("secret"), "unreadable: permission denied", true)
}

func TestExtractorThatFails(t *testing.T) {
	scratch := newTree(t, map[string]string{"a.pdf": "%PDF-1.4\n"})
	reader := NewReader(Options{})
	reader.limits.least, reader.limits.ratio = 1<<20, 1
	system := os.Getenv("PATH")
	t.Setenv("PATH", scratch.home)
	expectSkip(t, reader, scratch.path("a.pdf"), "install poppler-utils", true)

	t.Setenv("PATH", scratch.home+":"+system)
	const brief, ample = 100 * time.Millisecond, time.Minute
	for _, c := range []struct {
		script, reason string
		patience       extract.Patience
		retry          bool
	}{
		{"exec sleep 60", "timed out: pdftotext gave nothing", extract.Patience{Total: ample, Silent: brief}, false},
		{"while echo page; do sleep 0.01; done", "timed out: pdftotext took", extract.Patience{Total: brief, Silent: ample}, false},
		{"exec yes", "oversized", defaultLimits.patience, false},
		{"echo Incorrect password >&2; exit 1", "encrypted", defaultLimits.patience, false},
		{`printf '\f\f'`, "OCR", defaultLimits.patience, false},
		{"kill -9 $$", "killed", defaultLimits.patience, true},
	} {
		scratch.check(os.WriteFile(scratch.home+"/pdftotext", []byte("#!/bin/sh\n"+c.script+"\n"), 0o700))
		reader.limits.patience = c.patience
		expectSkip(t, reader, scratch.path("a.pdf"), c.reason, c.retry)
	}
}
