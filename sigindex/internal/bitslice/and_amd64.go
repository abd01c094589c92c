//go:build !purego

package bitslice

import "golang.org/x/sys/cpu"

// andVector does the whole cache lines of and, if the processor can.
func andVector(dst, src []uint64, p *pass) (done int, alive bool) {
	done = len(dst) &^ (lineWords - 1)
	switch {
	case cpu.X86.HasAVX512F:
		return done, andAVX512(dst[:done], src, p)
	case cpu.X86.HasAVX2:
		return done, andAVX2(dst[:done], src, p)
	}
	return 0, false
}

//go:noescape
func andAVX2(dst, src []uint64, p *pass) bool

//go:noescape
func andAVX512(dst, src []uint64, p *pass) bool
