package store

import "slices"

// windowSize is how much a Stream copies at a time.
const windowSize = 1 << 16

// StreamSize is about the memory that a Stream holds, unless it is asked for
// ranges larger than its windows.
const StreamSize = len(Stream{}.windows) * windowSize

// A Stream reads a section of any size in little memory, for a caller that moves
// forward through it at up to three places. It copies a window at a time, and gives
// the mapped pages back. It is not safe for concurrent use.
type Stream struct {
	section Section
	windows [4]window // the last one used comes first
}

type window struct {
	offset int
	data   []byte
}

// Stream returns a new stream over the section.
func (s Section) Stream() *Stream { return &Stream{section: s} }

// Len returns the section's length in bytes.
func (s *Stream) Len() int { return s.section.length }

// Bytes is [Section.Bytes]. What it returns stays valid.
func (s *Stream) Bytes(offset, length int) ([]byte, error) {
	i := slices.IndexFunc(s.windows[:], func(w window) bool {
		return offset >= w.offset && length >= 0 && length <= len(w.data)-(offset-w.offset)
	})
	if i < 0 {
		size := length
		if length >= 0 {
			size = max(length, min(windowSize, s.Len()-offset))
		}
		data, err := s.section.Bytes(offset, size)
		if err != nil {
			return nil, err
		}
		data = slices.Clone(data)
		start := s.section.offset + offset
		if s.section.file.releaseAround(start, start+size); length > windowSize {
			return data, nil
		}
		i = len(s.windows) - 1
		s.windows[i] = window{offset, data}
	}
	w := s.windows[i]
	copy(s.windows[1:i+1], s.windows[:i])
	s.windows[0] = w
	return w.data[offset-w.offset:][:length:length], nil
}
