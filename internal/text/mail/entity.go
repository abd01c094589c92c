package mail

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"iter"
	"strings"

	"github.com/emersion/go-message/textproto"
)

// maxHeader bounds the header of an entity, which is held in memory. Any more of it counts as body.
const maxHeader = 256 << 10

// An Entity is a message, or one of the parts that a message is made of.
type Entity struct {
	Type     string // the media type in small letters, such as "text/plain"
	Charset  string // as declared; may be empty or unknown
	FileName string // of an attachment; may be empty

	header textproto.Header
	params map[string]string // of the Content-Type
	body   *io.SectionReader // still in its transfer encoding
}

// ReadMessage parses the header of a message. It fails only if reading does.
func ReadMessage(message *io.SectionReader) (*Entity, error) {
	lines := newLineScanner(message)
	defer lines.close()
	start := int64(0)
	for lines.next() {
		if line := trimStart(lines.line); len(line) > 0 && !bytes.HasPrefix(line, []byte(envelope)) {
			start += int64(len(lines.line) - len(line))
			break
		}
		start = lines.end
	}
	if lines.err != nil {
		return nil, lines.err
	}
	return readEntity(section(message, start, message.Size()), "text/plain")
}

// readEntity parses a header, which ends at an empty line or before the first line that is no field.
func readEntity(text *io.SectionReader, defaultType string) (*Entity, error) {
	lines := newLineScanner(text)
	defer lines.close()
	var headerEnd, bodyStart int64
	for lines.next() && lines.end <= maxHeader {
		if len(bytes.TrimRight(lines.line, "\r\n")) == 0 {
			bodyStart = lines.end
			break
		}
		if fieldName(lines.line) == nil && (lines.start == 0 || !isContinuation(lines.line)) {
			break
		}
		headerEnd, bodyStart = lines.end, lines.end
	}
	lines.reader.Reset(section(text, 0, headerEnd))
	header, err := textproto.ReadHeader(lines.reader)
	e := &Entity{header: header, body: section(text, bodyStart, text.Size())}
	if e.Type, e.params = parseParams(header.Get("Content-Type")); !strings.Contains(e.Type, "/") {
		e.Type = defaultType
	}
	e.Charset = e.params["charset"]
	_, disposition := parseParams(header.Get("Content-Disposition"))
	e.FileName = decodeField(cmp.Or(disposition["filename"], e.params["name"]), e.Charset)
	return e, cmp.Or(lines.err, err)
}

// IsMultipart reports whether the entity has [Entity.Parts] in place of a [Entity.Body].
func (e *Entity) IsMultipart() bool { return strings.HasPrefix(e.Type, "multipart/") }

// Parts yields the parts of a multipart entity, and ends after an error of reading. A body that cannot be split
// is one part of plain text.
func (e *Entity) Parts() iter.Seq2[*Entity, error] {
	return func(yield func(*Entity, error) bool) {
		defaultType, found := "text/plain", false
		if e.Type == "multipart/digest" {
			defaultType = "message/rfc822"
		}
		for text, err := range splitMultipart(e.body, strings.TrimSpace(e.params["boundary"])) {
			var part *Entity
			if found = true; err == nil {
				part, err = readEntity(text, defaultType)
			}
			if !yield(part, err) || err != nil {
				return
			}
		}
		if !found {
			yield(&Entity{Type: "text/plain", Charset: e.Charset, header: e.header, body: e.body}, nil)
		}
	}
}

// IsEncrypted reports whether the entity is encrypted by PGP/MIME or S/MIME.
func (e *Entity) IsEncrypted() bool {
	return e.Type == "multipart/encrypted" ||
		strings.HasSuffix(e.Type, "pkcs7-mime") && !strings.EqualFold(e.params["smime-type"], "signed-data")
}

// IsSignature reports whether the entity is the cryptographic signature of another, and so has no text.
func (e *Entity) IsSignature() bool {
	return strings.HasPrefix(e.Type, "application/") && strings.HasSuffix(e.Type, "-signature")
}

// WriteBody writes the entity's content, without its transfer encoding but still in its Charset.
func (e *Entity) WriteBody(w io.Writer) error {
	out := writers.Get().(*bufio.Writer)
	defer writers.Put(out)
	out.Reset(w)
	lines := newLineScanner(e.body)
	defer lines.close()

	var text io.Writer = out
	if strings.EqualFold(e.params["format"], "flowed") && strings.EqualFold(e.params["delsp"], "yes") {
		text = &unflower{out: out}
	}
	encoding, _ := parseParams(e.header.Get("Content-Transfer-Encoding"))
	var err error
	switch strings.Trim(encoding, `"`) {
	case "base64":
		err = decodeBase64(text, lines.reader, strings.HasPrefix(e.Type, "text/"))
	case "quoted-printable":
		err = decodeQuotedPrintable(text, lines.reader)
	case "x-uuencode", "uuencode", "x-uue", "uue":
		err = decodeUU(text, lines)
	default:
		_, err = lines.reader.WriteTo(text)
	}
	return cmp.Or(err, out.Flush())
}
