package reliability

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/search"
)

// The targets change one section of a real index and make its checksums right
// again, so that the damage reaches the decoders. An input is a mask to xor the
// section with, whose length becomes the section's.

func FuzzSegment(f *testing.F) {
	v := newVictim(f, 30, "all")
	v.fuzz(f, v.segment())
}

func FuzzManifest(f *testing.F) { newVictim(f, 30).fuzz(f, "manifest") }

func (v *victim) fuzz(f *testing.F, name string) {
	for i, s := range sectionsOf(v.sound[name]) {
		f.Add(uint8(i), make([]byte, len(s.data)))
		f.Add(uint8(i), make([]byte, len(s.data)/2))
		f.Add(uint8(i), bytes.Repeat([]byte{1}, len(s.data)))
	}
	f.Fuzz(func(t *testing.T, section uint8, mask []byte) { v.forge(t, name, int(section), mask) })
}

func TestEveryByteForged(t *testing.T) {
	if !*thorough {
		t.Skip("it takes minutes: give -thorough")
	}
	v := newVictim(t, 30, "all")
	for name, data := range v.sound {
		for i, s := range sectionsOf(data) {
			for at := range s.data {
				for _, bits := range []byte{0x01, 0x10, 0x80, 0xff} {
					mask := make([]byte, len(s.data))
					mask[at] = bits
					title := fmt.Sprintf("%s byte %d xor %d", s.name, at, bits)
					t.Run(title, func(t *testing.T) { v.forge(t, name, i, mask) })
				}
			}
		}
	}
}

// forge wants no panic, and no error but those about damage.
func (v *victim) forge(t *testing.T, name string, place int, mask []byte) {
	sections := sectionsOf(v.sound[name])
	forged := &sections[place%len(sections)]
	was := forged.data
	forged.data = slices.Clone(mask)
	for i := range min(len(was), len(mask)) {
		forged.data[i] ^= was[i]
	}
	v.sound.restore(t, v.Dir)
	v.replace(t, name, sections)

	judge := func(what string, err error) {
		_, unanswerable := errors.AsType[*search.QueryError](err)
		if err != nil && !unanswerable && !errors.Is(err, search.ErrCorrupt) && !errors.Is(err, search.ErrTooNew) {
			t.Errorf("%s with a forged section %s gives %v", what, forged.name, err)
		}
	}
	x, err := search.Open(v.Root, search.OpenOptions{})
	must(t, err)
	defer x.Close()
	engines := []string{"inverted", "sequential"}
	if slices.Contains(v.engines, forged.name) {
		engines = []string{forged.name}
	}
	for _, engine := range engines {
		for _, opts := range []search.Options{{After: 1, Explain: true}, {Cached: true, Detail: search.PathsOnly}} {
			opts.Engine = engine
			_, err := x.Search(t.Context(), victimQuery+" OR (page~ -hay)", opts)
			judge("a search", err)
		}
	}
	_, err = x.Status(t.Context())
	judge("Status", err)
	judge("Check", x.Check(t.Context()))
	must(t, x.Close())

	merge := smallBlocks("inverted", "sliced")
	merge.FS = newDisk(nil)
	if _, err := writer.Update(t.Context(), v.Location, merge); err != nil && !errors.Is(err, search.ErrTooNew) {
		t.Errorf("an update with a forged section %s gives %v", forged.name, err)
	}
}

// replace rewrites a file, and has the manifest list it under its new checksum.
func (v *victim) replace(t *testing.T, name string, sections []section) {
	w, err := store.Create(newDisk(nil), filepath.Join(v.Dir, name))
	must(t, err)
	for _, s := range sections {
		w.Put(s.name, s.data)
	}
	identity, err := w.Close()
	if must(t, err); name == "manifest" {
		return
	}
	old, err := store.FromBytes(name, []byte(v.sound[name]))
	must(t, err)
	encode := func(n uint64) []byte { return binary.LittleEndian.AppendUint64(nil, n) }
	manifest := sectionsOf(v.sound["manifest"])
	for i, s := range manifest {
		manifest[i].data = bytes.ReplaceAll(s.data, encode(old.Identity()), encode(identity))
	}
	v.replace(t, "manifest", manifest)
}

type section struct {
	name string
	data []byte
}

const trailerSize = 32

func tableStart(file []byte) int {
	body := int(binary.LittleEndian.Uint64(file[len(file)-trailerSize:]))
	return body + (body+4095)/4096*4
}

func sectionsOf(text string) (sections []section) {
	file := []byte(text)
	for table := store.NewDecoder(file[tableStart(file) : len(file)-trailerSize]); table.More(); {
		name, offset, length := table.Field(), table.Int(), table.Int()
		sections = append(sections, section{string(name), file[offset : offset+length]})
	}
	return sections
}

// Were the forgery itself at fault, the targets would only ever meet a checksum.
func TestForgeryPassesTheChecksums(t *testing.T) {
	t.Parallel()
	v := newVictim(t, 10)
	for _, name := range slices.Sorted(maps.Keys(v.sound)) {
		v.sound.restore(t, v.Dir)
		v.replace(t, name, append(sectionsOf(v.sound[name]), section{"unknown", []byte("to be passed over")}))
		now, err := os.ReadFile(filepath.Join(v.Dir, name))
		if must(t, err); string(now) == v.sound[name] || contents(t, v.Location) != v.held {
			t.Errorf("%s was not forged", name)
		}
	}
}
