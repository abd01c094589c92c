//go:build !purego

package literal

// hasVectors reports whether the processor can run the assembly. Every arm64 processor has NEON.
func hasVectors() bool { return true }
