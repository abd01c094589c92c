package watching

import (
	"fmt"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index/watch"
)

func TestMountedFolder(t *testing.T) {
	if !indextest.InNamespace(t, 0) {
		return
	}
	w := start(t, map[string]string{"a/my usb/covered": "needle", "../stick/f": "needle"}, watch.Options{})
	w.settle()
	w.Mount("bind", "../stick", "a/my usb", "")
	w.expectAlways("a/my usb/f")
	w.Write("../stick/g", "needle")
	w.expect("a/my usb/f a/my usb/g")
	w.Unmount("a/my usb")
	w.expectAlways("a/my usb/covered")
	w.Write("a/my usb/covered", "hay")
	w.expect("")
}

func TestMountedFile(t *testing.T) {
	if !indextest.InNamespace(t, 0) {
		return
	}
	texts := map[string]string{"a/my conf": "hay", "b/f": "hay", "../host": "hay", "../guest": ""}
	w := start(t, texts, watch.Options{})
	w.Mount("bind", "b/f", "../guest", "")
	w.settle()
	w.Write("../guest", "needle")
	w.expectAlways("b/f")

	updates := w.updateCount()
	w.Mount("bind", "../host", "a/my conf", "")
	w.await("an update that no search asked for", func() bool { return w.updateCount() > updates })
	w.Write("../host", "needle")
	w.expect("a/my conf b/f")
	w.Unmount("a/my conf")
	w.expectAlways("b/f")
}

func TestOverlay(t *testing.T) {
	if !indextest.InNamespace(t, 0) {
		return
	}
	w := start(t, map[string]string{"merged/covered": "", "../top/f": "hay", "../bottom/g": "hay"}, watch.Options{})
	w.Mount("overlay", "none", "merged", fmt.Sprintf("lowerdir=%s:%s", w.Path("../top"), w.Path("../bottom")))
	w.awaitNotice("overlay")
	w.Write("../bottom/g", "needle")
	w.expect("merged/g")
}
