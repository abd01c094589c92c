package inverted

// A rare term's files say nearly all about its blocks. So those are stored as places: numbers that count only the
// blocks of these files.

import (
	"encoding/binary"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/signature"
)

// placesMemory is how many numbers reading takes for each place.
const placesMemory = 3

func (t *Term) markPlaces(s storedBlocks, set signature.Signature) error {
	var buffer [placesMemory * mostPlaces]uint32
	blocks, err := t.readPlaces(s, buffer[:], nil)
	for _, block := range blocks {
		set.Set(int(block))
	}
	return err
}

// readPlaces returns the blocks of a term that has places, in a buffer whose capacity is placesMemory for each.
// firstBlocks is the index's table of that name, or nil to read only the entries needed.
func (t *Term) readPlaces(s storedBlocks, buffer []uint32, firstBlocks []byte) ([]uint32, error) {
	x := t.index
	data, err := x.data.Bytes(s.start, t.offset+t.length-s.start)
	if err != nil {
		return nil, err
	}
	d := store.NewDecoder(data)
	n := s.count
	if n > mostPlaces {
		return nil, ErrCorrupt
	}
	places, ok := readGaps(&d, buffer, n, x.blocks)
	count, _ := readSkips(&d, x.files)
	if !ok || count == 0 || count > n {
		return nil, ErrCorrupt
	}
	// Each file is replaced by the place after its last block, and has the distance from its places to its blocks.
	ends, ok := readGaps(&d, buffer[n:2*n], count, x.files)
	if !ok {
		return nil, ErrCorrupt
	}
	distances, total, least := buffer[2*n:2*n+count], uint32(0), uint32(0)
	for i, file := range ends {
		var both []byte
		if firstBlocks != nil {
			both = firstBlocks[4*file:]
		} else if both, err = x.data.Bytes(4*int(file), 8); err != nil {
			return nil, err
		}
		first, end := binary.LittleEndian.Uint32(both), binary.LittleEndian.Uint32(both[4:])
		if first < least || first >= end || int(end) > x.blocks {
			return nil, ErrCorrupt
		}
		distances[i], total, least = first-total, total+end-first, end
		ends[i] = total
	}
	if places[n-1] >= total {
		return nil, ErrCorrupt
	}
	file := 0
	for i, place := range places {
		// Every file has a block, so the next block is in this file or the next. Which it is cannot be predicted.
		file += int((uint64(ends[file]) - uint64(place) - 1) >> 63)
		if place >= ends[file] {
			return nil, ErrCorrupt
		}
		places[i] = place + distances[file]
	}
	return places, nil
}

// readFirstBlocks returns the table of the files' first blocks, for a pass over all terms. If the index has no
// such table it returns other bytes or none, which no term will use.
func (x *Index) readFirstBlocks() ([]byte, error) {
	if size := 4 * (x.files + 1); !x.version1 && x.blocks > 0 && size <= x.data.Len() {
		return x.data.Bytes(0, size)
	}
	return nil, nil
}
