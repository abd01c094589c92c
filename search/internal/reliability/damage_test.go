package reliability

import (
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/search"
)

// A victim is an index to be damaged, with a dead file and a stored text in it.
type victim struct {
	indextest.Tree
	sound   image
	held    string
	want    []search.File
	engines []string
	answers int // that were right in spite of damage
}

const victimQuery = `"the lock" OR zebr*`

func newVictim(t testing.TB, words int, engines ...string) *victim {
	texts := map[string]string{
		"stored": indextest.UTF16("zebras\nat the lock"), "dead": "zebra", "binary": "\x00\x01\x00\x00\x02",
	}
	texts["a/plain"], texts["a/other"] = indextest.Text(rand.New(rand.NewPCG(2, 2)), words)+" the lock", "hay"
	v := &victim{Tree: indextest.NewTree(t, texts)}
	v.engines = update(t, v.Location, smallBlocks(engines...)).Settings.Engines
	v.Remove("dead")
	update(t, v.Location, writer.Options{})
	v.sound, v.held = readImage(t, v.Dir), contents(t, v.Location)
	x := Open(t, v.Tree)
	defer x.Close()
	v.want = Agree(t, x, victimQuery, search.Options{}).Files
	return v
}

func (v *victim) segment() string { return slices.Min(slices.Collect(maps.Keys(v.sound))) }

// judge wants the right answer or an error that helps, and wants Check to object.
func (v *victim) judge(t *testing.T, damage string) {
	t.Helper()
	x, err := search.Open(v.Root, search.OpenOptions{})
	must(t, err)
	defer x.Close()
	helps := func(err error) bool {
		return errors.Is(err, search.ErrCorrupt) &&
			strings.Contains(err.Error(), v.Dir) && strings.Contains(err.Error(), "`sigsearch index")
	}
	for _, engine := range v.engines {
		results, err := x.Search(t.Context(), victimQuery, search.Options{Engine: engine})
		if err == nil && reflect.DeepEqual(results.Files, v.want) {
			v.answers++
		} else if !helps(err) {
			t.Fatalf("%s: %s gives %v, %v", damage, engine, results, err)
		} else if _, err := index.Open(v.Location, nil); err != nil {
			break // no engine is reached
		}
	}
	if err := x.Check(t.Context()); !helps(err) {
		t.Fatalf("%s: Check gives %v", damage, err)
	}
}

func (v *victim) repair(t *testing.T, damage string) {
	t.Helper()
	if report := update(t, v.Location, writer.Options{}); !errors.Is(report.Repaired, search.ErrCorrupt) {
		t.Fatalf("%s: the update repaired %v", damage, report.Repaired)
	}
	if got := contents(t, v.Location); got != v.held {
		t.Fatalf("%s: after repair the index holds %s, want %s", damage, got, v.held)
	}
	segments(t, v.Location)
}

// alter changes every stride-th byte of each file, in turn, to some other values.
func (v *victim) alter(t *testing.T, stride, values int) {
	for name, data := range v.sound {
		file, err := os.OpenFile(filepath.Join(v.Dir, name), os.O_WRONLY, 0)
		must(t, err)
		for at := 0; at < len(data); at += stride {
			for i := range values {
				mask := byte(1 + (at+i)%255)
				_, err := file.WriteAt([]byte{data[at] ^ mask}, int64(at))
				must(t, err)
				v.judge(t, fmt.Sprintf("byte %d of %s xor %d", at, name, mask))
			}
			_, err := file.WriteAt([]byte{data[at]}, int64(at))
			must(t, err)
		}
		must(t, file.Close())
	}
}

func TestEveryByteChanged(t *testing.T) {
	t.Parallel()
	values := 1
	if *thorough {
		values = 255
	}
	newVictim(t, 10).alter(t, 1, values)
}

// A tiny index is checked whole on opening. This one is checked as it is used.
func TestDamageInALargerIndex(t *testing.T) {
	t.Parallel()
	v := newVictim(t, 6000)
	if v.alter(t, 2039, 1); v.answers == 0 {
		t.Error("no search got past the damage, so none was tested that does")
	}
}

func TestEveryTruncation(t *testing.T) {
	t.Parallel()
	v := newVictim(t, 10)
	for name, data := range v.sound {
		for size := len(data) - 1; size >= 0; size-- {
			must(t, os.Truncate(filepath.Join(v.Dir, name), int64(size)))
			v.judge(t, fmt.Sprintf("%s cut to %d bytes", name, size))
		}
		v.sound.restore(t, v.Dir)
	}
}

func TestUpdateRepairs(t *testing.T) {
	t.Parallel()
	v := newVictim(t, 1000, "inverted", "sliced")
	for name, data := range v.sound {
		for damage, apply := range map[string]func(image){
			"missing":       func(files image) { delete(files, name) },
			"empty":         func(files image) { files[name] = "" },
			"halved":        func(files image) { files[name] = data[:len(data)/2] },
			"zeroed":        func(files image) { files[name] = strings.Repeat("\x00", len(data)) },
			"extended":      func(files image) { files[name] = data + data },
			"first altered": func(files image) { files[name] = string([]byte{^data[0]}) + data[1:] },
			"late altered": func(files image) {
				at := len(data) * 4 / 5
				files[name] = data[:at] + string([]byte{^data[at]}) + data[at+1:]
			},
			"swapped": func(files image) {
				if files[name] = v.sound["manifest"]; name == "manifest" {
					files[name] = v.sound[v.segment()]
				}
			},
		} {
			files := maps.Clone(v.sound)
			apply(files)
			files.restore(t, v.Dir)
			v.judge(t, name+" "+damage)
			v.repair(t, name+" "+damage)
		}
	}
}

func TestCutShortWhileOpen(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a mapped file cannot be cut short")
	}
	t.Parallel()
	v := newVictim(t, 1000)
	for name := range v.sound {
		for _, engine := range v.engines {
			v.sound.restore(t, v.Dir)
			x := Open(t, v.Tree)
			Agree(t, x, victimQuery, search.Options{Engine: engine})
			must(t, os.Truncate(filepath.Join(v.Dir, name), 0))
			results, err := x.Search(t.Context(), victimQuery, search.Options{Engine: engine})
			if !errors.Is(err, search.ErrCorrupt) && (err != nil || !reflect.DeepEqual(results.Files, v.want)) {
				t.Fatalf("%s with %s cut short gives %v, %v", engine, name, results, err)
			}
		}
	}
}

func TestTooNew(t *testing.T) {
	t.Parallel()
	v := newVictim(t, 10)
	for name, sound := range v.sound {
		files, data := maps.Clone(v.sound), []byte(sound)
		binary.LittleEndian.PutUint32(data[len(data)-16:], 1000)
		binary.LittleEndian.PutUint64(data[len(data)-12:], xxh3.Hash(data[tableStart(data):len(data)-12]))
		files[name] = string(data)
		files.restore(t, v.Dir)

		_, searchErr := Open(t, v.Tree).Search(t.Context(), "lock", search.Options{})
		_, updateErr := search.Update(t.Context(), v.Root, search.UpdateOptions{})
		for _, err := range []error{searchErr, updateErr} {
			tooNew := errors.Is(err, search.ErrTooNew) && !errors.Is(err, search.ErrCorrupt)
			if !tooNew || !strings.Contains(err.Error(), "--rebuild") {
				t.Errorf("a later %s gives %v", name, err)
			}
		}
		if !maps.Equal(readImage(t, v.Dir), files) {
			t.Errorf("an index with a later %s was changed", name)
		}
		rebuild := smallBlocks()
		rebuild.Rebuild = true
		if update(t, v.Location, rebuild); contents(t, v.Location) != v.held {
			t.Errorf("an index with a later %s was not replaced", name)
		}
	}
}
