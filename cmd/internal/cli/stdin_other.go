//go:build !linux

package cli

import "io/fs"

// pipeHasData reports whether bytes are waiting in a pipe, on the systems that give their number as its size.
func pipeHasData(pipe fs.FileInfo) bool { return pipe.Size() > 0 }
