//go:build !amd64 || purego

package ngram

func markVector(_ *[1 << hashBits]byte, text []byte) []byte { return text }
