// Package store reads and writes the container that every index file is:
// named sections, checksummed in small pieces and mapped into memory.
//
//	body     the sections, each at a multiple of 64 bytes
//	sums     for each 4,096 bytes of body, the low 32 bits of their XXH3
//	table    for each section: name length (uvarint), name, offset and length (uvarints)
//	trailer  body length (8 bytes), XXH3 of sums (8), version (4),
//	         XXH3 of table and trailer up to here (8), "sigs"
//
// Numbers are little-endian. Opening checks the table and trailer; a piece of
// the body is checked when it is first used. Every later version keeps the
// trailer, so that a newer file is told from a damaged one.
package store

import (
	"errors"
	"fmt"
	"runtime/debug"
)

// Version is the format version that this program writes, and the newest that
// it reads.
const Version = 2

const (
	magic       = "sigs"
	pieceSize   = 4096
	sumSize     = 4
	alignment   = 64
	trailerSize = 8 + 8 + 4 + 8 + len(magic)
	// unsummedSize is the end of the trailer that its checksum does not cover.
	unsummedSize = 8 + len(magic)
)

var (
	// ErrCorrupt is wrapped by errors about damaged files.
	ErrCorrupt = errors.New("damaged")
	// ErrTooNew is wrapped by errors about files of a later format version.
	ErrTooNew = errors.New("written by a newer sigsearch")
)

// Guard runs read, and turns a memory fault into an ErrCorrupt. Reading a mapped file faults if another program
// has truncated it. Each goroutine that reads mapped files needs its own Guard.
func Guard(read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case interface{ Addr() uintptr }:
			err = fmt.Errorf("%w: a file shrank or became unreadable while in use", ErrCorrupt)
		default:
			panic(cause)
		}
	}()
	return read()
}

func pieces(bodySize int) int { return (bodySize + pieceSize - 1) / pieceSize }
