package signature

// A File is a signature file: signatures of one width, row after row, each
// padded with zeros to a whole number of words.
type File struct {
	Width int
	Words []uint64
}

// NewFile returns a file of n signatures of width bits, none of them set.
func NewFile(width, n int) File { return File{width, make([]uint64, n*Words(width))} }

// Len returns the number of signatures.
func (f File) Len() int {
	if f.Width <= 0 {
		return 0
	}
	return len(f.Words) / Words(f.Width)
}

// At returns signature i, which shares the file's memory.
func (f File) At(i int) Signature {
	n := Words(f.Width)
	return f.Words[i*n : (i+1)*n : (i+1)*n]
}

// Append adds a copy of s, which must be as wide as the file.
func (f *File) Append(s Signature) {
	f.Words = append(f.Words, s[:Words(f.Width)]...)
}
