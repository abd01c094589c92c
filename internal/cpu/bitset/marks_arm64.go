//go:build !purego

package bitset

// moveVector is [Marks.MoveTo]. Every arm64 processor has NEON.
func moveVector(m Marks, s Set) bool {
	moveNEON(m, s)
	return true
}

//go:noescape
func moveNEON(marks []byte, set []uint64)
