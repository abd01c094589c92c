//go:build !purego

package literal

import "golang.org/x/sys/cpu"

// hasVectors reports whether the processor can run the assembly.
func hasVectors() bool { return cpu.X86.HasAVX2 }
