//go:build !(amd64 || arm64) || purego

package analyze

func classify(text, word, special []byte) { classifyPortable(text, word, special) }

func markPairs(text, marked []byte, first, last byte, gap int) {
	markPairsPortable(text, marked, first, last, gap)
}

func classifyCues(text []byte, classes []cueClasses) { classifyCuesPortable(text, classes) }
