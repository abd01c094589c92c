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

// classifyCues fills each element of classes from 64 bytes of text, and the byte after them.
func classifyCues(text []byte, classes []cueClasses) {
	if !cpu.X86.HasAVX2 {
		classifyCuesPortable(text, classes)
		return
	}
	classifyCuesAVX2(&text[:len(classes)*64+1][0], &classes[0], len(classes))
}

//go:noescape
func classifyCuesAVX2(text *byte, classes *cueClasses, groups int)

//go:noescape
func classifyAVX2(text, word, special *byte, vectors int)

//go:noescape
func markPairsAVX2(text, marked *byte, vectors, first, last, gap int)
