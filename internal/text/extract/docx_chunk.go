package extract

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net/textproto"
	"path"
	"strings"

	"github.com/sigsearch/sigsearch/internal/text/charset"
)

// A chunk is a file that a Word document shows as part of its text: a web page, RTF, plain text or another
// Word document. Programs that generate documents use chunks, and Word converts them when it next saves.

var chunkBound = bound{64 << 20, 4, "oversized: a file that it imports has over %d MiB"}

// readChunk writes the chunk in a part. One that is missing shows nothing in Word either.
func (o *ooxml) readChunk(part string) error {
	if o.parts[part] == nil || !o.firstVisit(part) {
		return nil
	}
	if o.parts[part].UncompressedSize64 > uint64(chunkBound.limit(o.memory)) {
		return chunkBound.exceeded(o.memory)
	}
	source, err := o.open(part)
	if err != nil {
		return err
	}
	defer source.Close()
	data, err := io.ReadAll(source)
	if err != nil {
		return err
	}
	out := o.out // even from a text box, since a chunk may be too long to hold back
	out.separate(lineGap)
	defer out.separate(lineGap)
	switch chunk := (sample{path.Ext(part), data}); {
	case chunk.startsWith(zipMagic):
		return o.readImportedDocument(data)
	case isRTF(chunk):
		return readRTF(out, bytes.NewReader(data))
	case chunk.named(".mht", ".mhtml"), chunk.startsWith("MIME-Version:"):
		return readWebArchive(out, data, o.memory)
	case chunk.named(".txt"):
		return readPlainText(out, data)
	}
	return readWebPage(out, data, "", o.memory)
}

func (o *ooxml) readImportedDocument(data []byte) error {
	content := io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	inner, err := openContainer(Input{Content: content, Limit: o.budget, Memory: o.memory})
	if err != nil {
		return err
	}
	// The outer chunks stay in memory, so a chain of them must be short.
	const levelsTaken = 4
	err = (&ooxml{container: inner, out: o.out, depth: o.depth + levelsTaken}).readDocument()
	o.budget = inner.budget
	return err
}

func readPlainText(out *layout, data []byte) error {
	text, err := charset.Detect(data, charset.Hints{}).Encoding.Decode(data)
	for line := range bytes.Lines(bytes.TrimPrefix(text, []byte("\ufeff"))) {
		out.line(line)
	}
	return err
}

// readWebPage writes HTML, a paragraph to a line. The encoding may be empty.
func readWebPage(out *layout, data []byte, encoding charset.Encoding, memory Memory) error {
	found := charset.Detect(data[:min(len(data), 1<<20)], charset.Hints{
		Truncated: len(data) > 1<<20, Forced: encoding, HTML: true,
	})
	p := page{layout: out, inBook: true}
	return tokenise(found.Encoding.NewReader(bytes.NewReader(data)), false, memory, p.token)
}

// readWebArchive writes the page in an MHTML file (RFC 2557), where it comes before its images and styles.
func readWebArchive(out *layout, data []byte, memory Memory) error {
	const longestHeader = 64 << 10
	start := bytes.NewReader(data[:min(len(data), longestHeader)])
	lines := bufio.NewReader(start)
	header, err := textproto.NewReader(lines).ReadMIMEHeader()
	if err != nil {
		return errors.New("the header of a web page that it imports is damaged")
	}
	var body io.Reader = bytes.NewReader(data[int(start.Size())-start.Len()-lines.Buffered():])
	_, parameters, _ := mime.ParseMediaType(header.Get("Content-Type"))
	for nested := 0; parameters["boundary"] != "" && nested < 3; nested++ {
		first, err := multipart.NewReader(body, parameters["boundary"]).NextRawPart()
		if err != nil {
			return err
		}
		header, body = first.Header, first
		_, parameters, _ = mime.ParseMediaType(header.Get("Content-Type"))
	}
	switch strings.ToLower(header.Get("Content-Transfer-Encoding")) {
	case "base64":
		body = base64.NewDecoder(base64.StdEncoding, body)
	case "quoted-printable":
		body = quotedprintable.NewReader(body)
	}
	source, err := io.ReadAll(body)
	if err != nil && !errors.Is(err, io.ErrUnexpectedEOF) { // the last boundary is often missing
		return err
	}
	encoding, _ := charset.Lookup(parameters["charset"]) // an unknown one is guessed
	return readWebPage(out, source, encoding, memory)
}
