//go:build unix

package walk

import (
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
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
	if scratch.expect(plain, "d/a store/x"); plain["d"].Skipped != nil {
		t.Errorf("links that are not followed are reported: %v", plain["d"].Skipped)
	}

	opts := Options{Follow: true, Exclude: scratch.path("store")}
	followed := scratch.walk("", opts, nil)
	scratch.expect(followed, "alias d/a")
	passed := slices.Concat(followed[""].Skipped, followed["d"].Skipped)
	if len(passed) != 3 || !strings.HasPrefix(passed[0].Reason, "broken link") ||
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
	if scratch.expect(found, "a"); !slices.Equal(found[""].Skipped, []Skipped{{"pipe", reason}}) {
		t.Errorf("passed over %v", found[""].Skipped)
	}
	if _, err := Stat(scratch.path("pipe")); err == nil {
		t.Error("Stat takes a pipe for a file")
	}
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
}
