//go:build !purego

package ngram

import "golang.org/x/sys/cpu"

// markVector marks the n-grams that start in most of text, if the processor can, and returns the rest of the text.
func markVector(marks *[1 << hashBits]byte, text []byte) []byte {
	const step, loaded = 8, 16
	if !cpu.X86.HasAVX2 || len(text) < loaded {
		return text
	}
	n := (len(text) - loaded + step) / step * step
	markAVX2(marks, text[:n])
	return text[n:]
}

// markAVX2 marks the n-grams that start in text, whose length is a multiple of 8. It reads 8 bytes beyond that.
//
//go:noescape
func markAVX2(marks *[1 << hashBits]byte, text []byte)
