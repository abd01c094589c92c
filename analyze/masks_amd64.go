//go:build !purego

package analyze

import "golang.org/x/sys/cpu"

// classify fills word and special, whose length is a multiple of 8, from
// eight times as many bytes of text.
func classify(text, word, special []byte) {
	if !cpu.X86.HasAVX2 {
		classifyPortable(text, word, special)
		return
	}
	classifyAVX2(&text[:len(word)*8][0], &word[0], &special[:len(word)][0], len(word)/4)
}

// markPairs sets the bit of each byte that is first and has last gap bytes
// further on, in either case.
func markPairs(text, marked []byte, first, last byte, gap int) {
	if !cpu.X86.HasAVX2 {
		markPairsPortable(text, marked, first, last, gap)
		return
	}
	markPairsAVX2(&text[:len(marked)*8+gap][0], &marked[0], len(marked)/4, int(first), int(last), gap)
}

//go:noescape
func classifyAVX2(text, word, special *byte, vectors int)

//go:noescape
func markPairsAVX2(text, marked *byte, vectors, first, last, gap int)
