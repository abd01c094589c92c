package extract

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// zipped takes names and contents in turn.
func zipped(parts ...string) []byte {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for pair := range slices.Chunk(parts, 2) {
		part, _ := w.CreateHeader(&zip.FileHeader{Name: pair[0]}) // uncompressed, which is far faster to fuzz
		_, _ = io.WriteString(part, pair[1])
	}
	_ = w.Close()
	return data.Bytes()
}

func documentText(format Format, data []byte) (string, error) {
	var text strings.Builder
	err := Convert(context.Background(), &text, format, Input{Content: sectionOf(data), Limit: 1 << 20})
	return text.String(), err
}

const wordBody = `<?xml version="1.0"?><w:document><w:body>
<w:p><w:pPr><w:tabs><w:tab w:pos="1"/></w:tabs></w:pPr><w:r><w:t>ot</w:t></w:r>
<w:del><w:r><w:delText>gone</w:delText><w:tab/></w:r></w:del><w:r><w:t xml:space="preserve">ter &amp; </w:t></w:r>
<w:r><w:instrText>PAGE</w:instrText><w:t>e</w:t><w:noBreakHyphen/><w:t>mail</w:t>
<w:br/><w:t>a</w:t><w:tab/><w:t>b</w:t></w:r></w:p>
<w:tbl><w:tr><w:tc><w:p><w:t>c</w:t></w:p><w:p><w:t>d</w:t></w:p></w:tc>
<w:tc><w:p><w:t>e</w:t></w:p></w:tc></w:tr></w:tbl>
<w:p><mc:AlternateContent><mc:Choice><w:p><w:t>box</w:t></w:p></mc:Choice>
<mc:Fallback><w:p><w:t>box</w:t></w:p></mc:Fallback></mc:AlternateContent></w:p>
</w:body></w:document>`

const openDocumentBody = `<office:text><text:tracked-changes><text:p>gone</text:p></text:tracked-changes>
<text:h>Ti<text:span>tle</text:span></text:h>
<text:p>sea<text:note><text:note-citation>1</text:note-citation><text:p>note</text:p></text:note>
otter<text:s/>a<text:tab/>b<text:line-break/><![CDATA[<c>]]></text:p>
<table:table-row><table:table-cell><text:p>d</text:p></table:table-cell>
<table:table-cell><text:p>e</text:p></table:table-cell></table:table-row>
</office:text>`

var book = []string{
	"META-INF/container.xml", `<container><rootfile full-path="text/book.opf"/></container>`,
	"text/book.opf", `<package><dc:title>Title</dc:title><item id="a" href="a%20b.xhtml"/>
		<item id="z" href="../z.xhtml"/><item id="cover" href="absent.xhtml"/>
		<itemref idref="cover"/><itemref idref="z"/><itemref idref="a"/><itemref idref="z"/></package>`,
	"text/a b.xhtml", "<?xml version='1.0' encoding='iso-8859-1'?><p>caf\xe9</p>",
	"z.xhtml", "\ufeff<title>Title</title><h1>One</h1><p>wrapped\nline</p>",
}

func lockedBook(part string) []byte {
	return zipped(append(slices.Clip(book), "META-INF/encryption.xml", `<enc:CipherReference URI="`+part+`"/>`)...)
}

func TestDocuments(t *testing.T) {
	paragraph := func(text string) string { return "<w:p><w:t>" + text + "</w:t></w:p>" }
	for _, c := range []struct {
		format Format
		data   []byte
		want   string
	}{
		{DOCX, zipped("word/header1.xml", paragraph("head"), "word/footnotes.xml", paragraph("note"),
			"word/styles.xml", paragraph("no"), "word/document.xml", wordBody),
			"otter & e-mail\na\tb\nc d\te\nbox\nnote\nhead\n"},
		{DOCX, zipped(`Word\Document2.xml`, "\xff\xfe<\x00t\x00>\x00a\x00"), "a\n"},
		{OpenDocument, zipped("content.xml", openDocumentBody,
			"styles.xml", "<style:header><text:p>head</text:p></style:header>"),
			"Title\nsea otter a\tb\n<c>\nnote\nd\te\nhead\n"},
		{EPUB, lockedBook("font.otf"), "One\nwrapped line\ncafé\n"},
	} {
		if got, err := documentText(c.format, c.data); got != c.want || err != nil {
			t.Errorf("%s gives %q, %v; want %q", c.format, got, err, c.want)
		}
	}
}

func TestDocumentsThatAreRefused(t *testing.T) {
	damaged := zipped("word/document.xml", wordBody)
	damaged[100] ^= 0xff
	password := zipped("content.xml", "")
	password[bytes.Index(password, []byte("PK\x01\x02"))+8] |= 1
	var manyParts []string
	for n := range maxListing/60000 + 1 {
		manyParts = append(manyParts, fmt.Sprint(n, strings.Repeat("x", 60000)), "")
	}
	half := strings.Repeat("<p/>", 150_000)
	for _, c := range []struct {
		format Format
		data   []byte
		want   string
	}{
		{DOCX, zipped("other.xml", ""), `no part "word/document.xml"`},
		{DOCX, damaged, ""},
		{DOCX, zipped("word/document.xml", half, "word/header1.xml", half), ErrOversized.Error()},
		{DOCX, zipped(manyParts...), "list of parts"},
		{OpenDocument, password, "encrypted"},
		{OpenDocument, zipped("content.xml", "x", "META-INF/manifest.xml", "<manifest:encryption-data/>"), "encrypted"},
		{EPUB, lockedBook("text/a%20b.xhtml"), "encrypted"},
		{EPUB, zipped(book[:4]...), "no chapters"},
	} {
		if _, err := documentText(c.format, c.data); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s gives %v, want %q", c.format, err, c.want)
		}
	}
}

func TestPublicDocuments(t *testing.T) {
	const folder = "../../../../shared/data/documents"
	for name, format := range map[string]Format{
		"raw_text.docx": DOCX, "paragraphs_and_tables.docx": DOCX,
		"raw_text.odt": OpenDocument, "raw_text.epub": EPUB,
	} {
		data, err := os.ReadFile(filepath.Join(folder, name))
		if errors.Is(err, os.ErrNotExist) {
			t.Skip("the public samples are not beside the checkout, in ../shared/data")
		}
		want, _ := os.ReadFile(filepath.Join(folder, name+".txt"))
		got, err := documentText(Identify("unnamed", data), data)
		sameWords := slices.Equal(strings.Fields(got), strings.Fields(string(want)))
		if Identify("unnamed", data) != format || err != nil || !sameWords {
			t.Errorf("%s, as %s, gives %q, %v", name, Identify("unnamed", data), got, err)
		}
	}
}

// FuzzDocument alters a part, which checksums would otherwise shield, and the archive itself.
func FuzzDocument(f *testing.F) {
	for _, seed := range []string{wordBody, openDocumentBody, book[3], string(zipped(book...))} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, part string) {
		wrapped := zipped(append(slices.Clip(book), "word/document.xml", part, "content.xml", part, book[2], part)...)
		for _, format := range []Format{DOCX, OpenDocument, EPUB} {
			for _, data := range [][]byte{wrapped, []byte(part)} {
				text, err := documentText(format, data)
				if err == nil && (strings.Contains(text, "\n\n") || strings.Contains(text, "  ")) {
					t.Errorf("%s gives doubled gaps: %q", format, text)
				}
			}
		}
	})
}
