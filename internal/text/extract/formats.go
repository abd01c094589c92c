package extract

import (
	"bytes"
	"context"
	"io"
	"path/filepath"
	"slices"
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
	XLSX         Format = "xlsx"
	PPTX         Format = "pptx"
	ODS          Format = "ods"
	ODP          Format = "odp"
	DOC          Format = "doc"
	XLS          Format = "xls"
	PPT          Format = "ppt"
	RTF          Format = "rtf"
	Notebook     Format = "notebook"
	EPUB         Format = "epub"
	PDF          Format = "pdf"
	Image        Format = "image" // see [IsImage]
)

// formatSpec says how to recognise a format and how to get its text. Any of the functions may be nil.
type formatSpec struct {
	format    Format
	byContent func(sample) bool // the file's first bytes prove the format
	byName    func(sample) bool // its name suggests the format; asked only if no format was proved
	convert   func(context.Context, io.Writer, Input) error
}

// formats lists every format but Text. The first that matches a file wins.
var formats = [...]formatSpec{
	{Gzip, isGzip, nil, nil},
	{Bzip2, isBzip2, nil, nil},
	{XZ, isXZ, nil, nil},
	{Zstd, isZstd, nil, nil},
	{PDF, isPDF, nil, convertPDF},
	{EPUB, isEPUB, namedEPUB, convertEPUB},
	{ODS, isODS, namedODS, convertODS},
	{ODP, isODP, namedODP, convertODP},
	{OpenDocument, isOpenDocument, namedOpenDocument, convertOpenDocument},
	{DOCX, isDOCX, namedDOCX, convertDOCX},
	{XLSX, isXLSX, namedXLSX, convertXLSX},
	{PPTX, isPPTX, namedPPTX, convertPPTX},
	{DOC, nil, namedDOC, convertOLE},
	{XLS, nil, namedXLS, convertOLE},
	{PPT, nil, namedPPT, convertOLE},
	{RTF, isRTF, nil, convertRTF},
	{Notebook, nil, namedNotebook, convertNotebook},
	{HTML, nil, namedHTML, nil},
	{Image, nil, nil, convertImage},
}

func (f Format) spec() formatSpec {
	for _, spec := range &formats {
		if spec.format == f {
			return spec
		}
	}
	return formatSpec{}
}

// sample is what a format is recognised by.
type sample struct {
	extension string // of the file's name, in small letters and with its dot
	head      []byte // the file's first bytes
}

func (s sample) startsWith(magic string) bool { return bytes.HasPrefix(s.head, []byte(magic)) }

func (s sample) named(extensions ...string) bool { return slices.Contains(extensions, s.extension) }

// Identify tells the format of a file from its first bytes, and from its name where they leave room for doubt.
func Identify(name string, head []byte) Format {
	file := sample{strings.ToLower(filepath.Ext(name)), head}
	for i := range formats {
		if spec := &formats[i]; spec.byContent != nil && spec.byContent(file) {
			return spec.format
		}
	}
	for i := range formats {
		if spec := &formats[i]; spec.byName != nil && spec.byName(file) {
			return spec.format
		}
	}
	return Text
}
