package corpus

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/text/charset"
	"github.com/sigsearch/sigsearch/internal/text/extract"
	"github.com/sigsearch/sigsearch/internal/text/mail"
)

// maxEntityDepth bounds how deep the multipart entities of one message may lie within each other.
const maxEntityDepth = 16

// readMessage adds a message: its header, its body and the text of its attachments.
// A message that is attached to another belongs to that one.
func (d *decoder) readMessage(in *io.SectionReader) error {
	message, err := mail.ReadMessage(in)
	if err != nil {
		return err
	}
	s := d.splitter
	name, start, isAttached := joinNames(d.part, ": ", message.Name()), s.out.Size, s.inMessage
	_, _ = s.Write(message.AppendHeader(nil)) // the splitter keeps its error
	s.inMessage = true
	err = d.readEntity(message, name, 0)
	if s.inMessage = isAttached; !isAttached {
		format, encoding := string(mailFormat), string(charset.UTF8)
		outline := extract.Outline{Title: message.Subject()}
		d.addPart(part{name: name, start: start, end: s.out.Size, format: format, encoding: encoding, outline: outline})
	}
	return err
}

// readEntity adds the text of an entity of the named message. It fails only if the reading of the file must end.
func (d *decoder) readEntity(e *mail.Entity, message string, depth int) error {
	switch {
	case e.IsSignature():
	case e.IsEncrypted():
		d.skipPart(message+": body", &extract.Refusal{Reason: "encrypted; save a decrypted copy"})
	case !e.IsMultipart():
		d.readBody(e, message)
	case depth == maxEntityDepth:
		reason := fmt.Sprintf("oversized: its MIME parts lie more than %d deep", maxEntityDepth)
		d.skipPart(message+": body", &extract.Refusal{Reason: reason})
	default:
		first := d.splitter.out.Size
		for inner, err := range e.Parts() {
			if err != nil {
				return err
			}
			start := d.splitter.out.Size
			if err := d.readEntity(inner, message, depth+1); err != nil {
				return err
			}
			if e.Type == "multipart/alternative" && start > first {
				d.splitter.dropRepetition(first, start)
			}
		}
	}
	return d.stopped()
}

// readBody adds the text of a body or an attachment, after a line with the attachment's name.
func (d *decoder) readBody(e *mail.Entity, message string) {
	fileName := e.FileName
	if fileName != "" {
		_, _ = fmt.Fprintf(d.splitter, "\nAttachment: %s\n", fileName) // the splitter keeps its error
	}
	// An ending tells the decoder what the media type says. Any other format is known by its content.
	switch e.Type {
	case "text/html", "application/xhtml+xml":
		fileName += ".html"
	case "message/rfc822", "message/global":
		fileName += ".eml"
	}
	inner := d.newPart(fileName, message+": "+cmp.Or(e.FileName, e.Type))
	inner.encoding = cmp.Or(charset.ForMail(e.Charset), d.encoding)
	if strings.HasPrefix(e.Type, "text/") && e.FileName == "" {
		inner.binary, inner.notMail = true, true // a stray zero byte must not cost the body
	}
	d.readPart(inner, e.WriteBody)
}

// dropRepetition drops the text from start on, unless it has a word that the text from first up to start lacks.
// Most messages say the same in plain text and in HTML, but in some one of the two is a stub.
func (s *splitter) dropRepetition(first, start int64) {
	if s.out.Size-first > headSize {
		return
	}
	text := make([]byte, s.out.Size-first)
	if n, _ := s.out.ReadAt(text, first); n < len(text) {
		return
	}
	known := map[uint64]bool{}
	for word := range bytes.FieldsFuncSeq(text[:start-first], separatesWords) {
		known[xxh3.Hash(word)] = true
	}
	for word := range bytes.FieldsFuncSeq(text[start-first:], separatesWords) {
		if !known[xxh3.Hash(word)] {
			return
		}
	}
	s.out.Truncate(start)
}

func separatesWords(r rune) bool {
	if r < utf8.RuneSelf {
		return (r|0x20 < 'a' || r|0x20 > 'z') && (r < '0' || r > '9')
	}
	return unicode.IsSpace(r) || unicode.IsPunct(r)
}
