//go:build !purego

package bitslice

// andVector does the whole cache lines of and.
func andVector(dst, src []uint64, p *pass) (done int, alive bool) {
	done = len(dst) &^ (lineWords - 1)
	return done, andNEON(dst[:done], src, p)
}

//go:noescape
func andNEON(dst, src []uint64, p *pass) bool
