//go:build !purego

package popcount

func vectorOverlaps(counts []uint32, rows, query []uint64) bool {
	if len(counts) == 0 {
		return false
	}
	overlapsNEON(counts, rows, query)
	return true
}

//go:noescape
func overlapsNEON(counts []uint32, rows, query []uint64)
