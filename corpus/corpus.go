// Package corpus turns a directory into documents, and documents into blocks of text.
//
// [List] finds the files that ripgrep would search. A [Reader] opens a file as UTF-8 text,
// whatever its encoding, compression or format, in bounded memory; a small UTF-8 file costs
// four system calls and no copy. The messages of a mailbox and the members of an archive are documents
// of their own, which [Document.Documents] yields. A [Blocker] cuts a text into blocks.
package corpus

// Indexes keep what a Reader gave. A change that gives any file another text, or another
// reason to skip it, needs an entry in readerChanges of package internal/index.

import "github.com/sigsearch/sigsearch/internal/text/charset"

// Options say which files are found and how they are read. The zero value is ripgrep's default.
type Options struct {
	Hidden   bool   // include names that start with a dot, but never .git and .sigsearch
	NoIgnore bool   // disregard ignore files
	Follow   bool   // follow symbolic links
	Binary   bool   // read binary files as text
	Archives bool   // read the members of zip and tar files
	Encoding string // of the files that are not Unicode, in place of a guess
	OCR      OCROptions

	// Memory, if positive, bounds the bytes that a decoder takes beyond its usual buffers, as for the
	// window of a compressed file. A file that needs more is skipped.
	Memory int64
}

// Validate reports an option that has no meaning.
func (o Options) Validate() error {
	_, err := charset.Lookup(o.Encoding)
	return err
}
