package extract

import (
	"bytes"
	"encoding/binary"
	"path/filepath"
	"strings"
)

const (
	gzipMagic  = "\x1f\x8b\x08"
	bzip2Magic = "BZh"
	xzMagic    = "\xfd7zXZ\x00"
	zstdMagic  = "\x28\xb5\x2f\xfd"
)

// IsCompression reports whether the format wraps another file.
func (f Format) IsCompression() bool { return f == Gzip || f == Bzip2 || f == XZ || f == Zstd }

// InnerName returns the name of the file inside a compressed one.
func InnerName(name string) string {
	switch extension := filepath.Ext(name); strings.ToLower(extension) {
	case ".gz", ".gzip", ".bz2", ".xz", ".zst", ".zstd":
		return strings.TrimSuffix(name, extension)
	}
	return name
}

func isGzip(s sample) bool { return s.startsWith(gzipMagic) }

func isXZ(s sample) bool { return s.startsWith(xzMagic) }

// isBzip2 also checks the marker of the first block, since a text may start with "BZh".
func isBzip2(s sample) bool {
	const block, endOfStream = "1AY&SY", "\x17rE8P\x90"
	if !s.startsWith(bzip2Magic) || len(s.head) < 10 {
		return false
	}
	marker := string(s.head[4:10])
	return marker == block || marker == endOfStream
}

func isZstd(s sample) bool {
	return s.startsWith(zstdMagic) ||
		startsSkippableFrame(s.head) && (s.named(".zst") || zstdAfterSkippableFrames(s.head))
}

// startsSkippableFrame reports whether data starts with one of the 16 magic numbers of a frame without content.
func startsSkippableFrame(data []byte) bool {
	return len(data) >= 4 && binary.LittleEndian.Uint32(data)&^15 == 0x184d2a50
}

// zstdAfterSkippableFrames looks past the frames, because LZ4 has the same ones. If they outlast head, zstd
// is assumed, unless a length is so large that its four bytes could be text.
func zstdAfterSkippableFrames(head []byte) bool {
	const headerSize, longest = 8, 1<<24 - 1
	for len(head) >= headerSize && startsSkippableFrame(head) {
		length := binary.LittleEndian.Uint32(head[4:])
		if length > longest {
			return false
		}
		if head = head[min(headerSize+int(length), len(head)):]; len(head) < headerSize {
			return true
		}
	}
	return bytes.HasPrefix(head, []byte(zstdMagic))
}
