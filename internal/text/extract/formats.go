// Package extract unpacks compressed files, and draws the text out of web pages and documents.
// Everything is streamed, and whatever could grow without end has a limit.
package extract

import (
	"bytes"
	"encoding/binary"
	"errors"
	"path/filepath"
	"strings"
)

// Format is a kind of file.
type Format string

// The formats.
const (
	Text         Format = "text" // or binary data: anything that needs no extraction
	Gzip         Format = "gzip"
	Bzip2        Format = "bzip2"
	XZ           Format = "xz"
	Zstd         Format = "zstd"
	HTML         Format = "html"
	DOCX         Format = "docx"
	OpenDocument Format = "opendocument"
	EPUB         Format = "epub"
	PDF          Format = "pdf"
)

// Refusal is an error that is not due to damage, worded for the user.
type Refusal struct {
	Reason string
	Retry  bool  // the cause lies outside the file
	Memory int64 // if the caller's Memory was too little, how much is enough
}

func (r *Refusal) Error() string { return r.Reason }

// ErrOversized says that a file unpacks to more than the caller's limit.
var ErrOversized = errors.New("oversized")

func encrypted() error { return &Refusal{Reason: "encrypted; save a copy without the protection"} }

const (
	gzipMagic  = "\x1f\x8b\x08"
	bzip2Magic = "BZh"
	zstdMagic  = "\x28\xb5\x2f\xfd"
	zipMagic   = "PK\x03\x04"
	oleMagic   = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" // the wrapping of an encrypted Office file
)

// Identify tells the format of a file from its first bytes, and from its name where they leave room for doubt.
func Identify(name string, head []byte) Format {
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	extension := strings.ToLower(filepath.Ext(name))
	switch {
	case starts(gzipMagic):
		return Gzip
	case starts(bzip2Magic) && len(head) >= 10 &&
		(string(head[4:10]) == "1AY&SY" || string(head[4:10]) == "\x17rE8P\x90"):
		return Bzip2
	case starts(xzMagic):
		return XZ
	case starts(zstdMagic), startsSkippableFrame(head) && (extension == ".zst" || zstdAfterSkippableFrames(head)):
		return Zstd
	case starts("%PDF-1."), starts("%PDF-2."), extension == ".pdf" && bytes.Contains(head[:min(len(head), 1024)], []byte("%PDF-")):
		return PDF
	case starts(zipMagic):
		return identifyZip(extension, head)
	case starts(oleMagic) && extension == ".docx":
		return DOCX
	}
	switch extension {
	case ".html", ".htm", ".xhtml", ".xht", ".shtml":
		return HTML
	case "":
		if startsAsHTML(head) {
			return HTML
		}
	}
	return Text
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

func identifyZip(extension string, head []byte) Format {
	// OpenDocument and EPUB store their media type first, uncompressed. Word's parts come early too.
	const firstName = 30
	start := head[min(len(head), firstName):min(len(head), 8<<10)]
	switch {
	case bytes.HasPrefix(start, []byte("mimetypeapplication/epub+zip")):
		return EPUB
	case bytes.HasPrefix(start, []byte("mimetypeapplication/vnd.oasis.opendocument.")):
		return OpenDocument
	case bytes.Contains(start, []byte("word/document.xml")), bytes.Contains(start, []byte("word/_rels/document.xml")):
		return DOCX
	}
	switch extension {
	case ".docx", ".docm", ".dotx", ".dotm":
		return DOCX
	case ".odt", ".ott", ".ods", ".odp":
		return OpenDocument
	case ".epub":
		return EPUB
	}
	return Text
}

func startsAsHTML(head []byte) bool {
	head = bytes.TrimSpace(bytes.TrimPrefix(head[:min(len(head), 256)], []byte("\ufeff")))
	for _, opening := range [...]string{"<!doctype html", "<html"} {
		if len(head) >= len(opening) && bytes.EqualFold(head[:len(opening)], []byte(opening)) {
			return true
		}
	}
	return false
}

// IsXHTML reports whether a page of this name is XML.
func IsXHTML(name string) bool {
	extension := strings.ToLower(filepath.Ext(name))
	return extension == ".xhtml" || extension == ".xht"
}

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
