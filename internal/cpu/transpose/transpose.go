// Package transpose turns rows of signatures into bit slices, which have one bit of every row.
package transpose

import "github.com/sigsearch/sigsearch/signature"

// Slices passes the slices of a file to emit in order, each padded to stride words. Bit i of a slice is from row
// order[i], or from row i if order is nil. It holds only 64 slices at a time. Before each 64 rows it calls check
// with the first one's number, and stops at an error from that.
func Slices(file signature.File, order []uint32, stride int, check func(row int) error, emit func([]uint64)) error {
	blocks, rowWords := file.Len(), signature.Words(file.Width)
	band := make([]uint64, 64*stride)
	for word := range rowWords {
		for first := 0; first < blocks; first += 64 {
			if err := check(first); err != nil {
				return err
			}
			var tile [64]uint64
			for i := range min(64, blocks-first) {
				row := first + i
				if order != nil {
					row = int(order[row])
				}
				tile[i] = file.Words[row*rowWords+word]
			}
			Tile(&tile)
			for bit, column := range &tile {
				band[bit*stride+first/64] = column
			}
		}
		for bit := range min(64, file.Width-64*word) {
			emit(band[bit*stride : (bit+1)*stride])
		}
	}
	return nil
}

// Tile transposes 64 by 64 bits by swapping ever smaller squares
// across the diagonal. The calls are spelt out to make their shifts constant.
func Tile(tile *[64]uint64) {
	swapSquares(tile, 32, 0x00000000ffffffff)
	swapSquares(tile, 16, 0x0000ffff0000ffff)
	swapSquares(tile, 8, 0x00ff00ff00ff00ff)
	swapSquares(tile, 4, 0x0f0f0f0f0f0f0f0f)
	swapSquares(tile, 2, 0x3333333333333333)
	swapSquares(tile, 1, 0x5555555555555555)
}

func swapSquares(tile *[64]uint64, side uint, mask uint64) {
	for i := uint(0); i < 64; i = (i + side + 1) &^ side {
		upper, lower := &tile[i], &tile[(i+side)%64]
		moved := (*upper>>side ^ *lower) & mask
		*upper ^= moved << side
		*lower ^= moved
	}
}
