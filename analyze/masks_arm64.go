//go:build !purego

package analyze

// Every arm64 processor has NEON. The functions are described in masks_amd64.go.

func classify(text, word, special []byte) {
	classifyNEON(&text[:len(word)*8][0], &word[0], &special[:len(word)][0], len(word)/8)
}

func markPairs(text, marked []byte, first, last byte, gap int) {
	markPairsNEON(&text[:len(marked)*8+gap][0], &marked[0], len(marked)/8, int(first), int(last), gap)
}

func classifyCues(text []byte, classes []cueClasses) {
	classifyCuesNEON(&text[:len(classes)*64+1][0], &classes[0], len(classes))
}

//go:noescape
func classifyNEON(text, word, special *byte, groups int)

//go:noescape
func markPairsNEON(text, marked *byte, groups, first, last, gap int)

//go:noescape
func classifyCuesNEON(text *byte, classes *cueClasses, groups int)
