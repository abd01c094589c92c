// Package extract unpacks compressed files, and draws the text out of web pages and documents.
// Everything is streamed, and whatever could grow without end has a limit.
//
// [Identify] tells the format of a file, and [Convert] writes the text of a document. To add a format, write a file
// with a function that recognises it and one that converts it, and list them in the table in formats.go.
// If its text has pages, sheets, slides or cells, add it to [SectionKind] too.
package extract

import (
	"context"
	"errors"
	"fmt"
	"io"
)

// Input is a document to convert, with the limits that hold for it.
type Input struct {
	Content  *io.SectionReader
	Path     string // of a file that holds just Content, for an external program to read; may be empty
	Limit    int64  // on the bytes that are unpacked from Content; more gives ErrOversized
	Unpacked *int64 // if not nil, those bytes are added to it
	Memory   Memory
	Patience Patience
	Outline  *Outline // is filled in, if not nil
	OCR      *OCR     // reads images and scanned pages; may be nil
}

// fromStart returns a new reader of the whole content.
func (in Input) fromStart() *io.SectionReader {
	return io.NewSectionReader(in.Content, 0, in.Content.Size())
}

// Convert writes the text of a document in UTF-8. It takes any format but Text, HTML and the compression formats.
// An error other than a [*Refusal], [ErrOversized] or one from w, Content or ctx means that the document is broken.
func Convert(ctx context.Context, w io.Writer, format Format, in Input) error {
	convert := format.spec().convert
	if convert == nil {
		return fmt.Errorf("%s is not a document format", format)
	}
	return convert(ctx, w, in)
}

// Refusal is the reason why a file that may be intact is not read, worded for the user.
type Refusal struct {
	Reason  string
	Retry   bool   // the cause lies outside the file, and may go away
	Program string // if the cause is that a program is not installed, its name
	Memory  int64  // if the caller's Memory was too little, how much is enough
}

func (r *Refusal) Error() string { return r.Reason }

// ErrOversized says that a file unpacks to more than the caller's limit.
var ErrOversized = errors.New("oversized")

func encrypted() error { return &Refusal{Reason: "encrypted; save a copy without the protection"} }
