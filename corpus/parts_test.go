package corpus

import (
	"archive/tar"
	"archive/zip"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
)

// zipOf and tarOf take the name and the content of each member in turn.
func zipOf(members ...string) string {
	var packed strings.Builder
	w := zip.NewWriter(&packed)
	for member := range slices.Chunk(members, 2) {
		content, _ := w.Create(member[0])
		_, _ = io.WriteString(content, member[1])
	}
	_ = w.Close()
	return packed.String()
}

func tarOf(members ...string) string {
	var packed strings.Builder
	w := tar.NewWriter(&packed)
	_ = w.WriteHeader(&tar.Header{Name: "link", Typeflag: tar.TypeSymlink, Linkname: "elsewhere"})
	for member := range slices.Chunk(members, 2) {
		_ = w.WriteHeader(&tar.Header{Name: member[0], Size: int64(len(member[1]))})
		_, _ = io.WriteString(w, member[1])
	}
	_ = w.Close()
	return packed.String()
}

func docxOf(text string) string {
	const document = "<w:document><w:body><w:p><w:r><w:t>%s</w:t></w:r></w:p></w:body></w:document>"
	return zipOf("word/document.xml", fmt.Sprintf(document, text))
}

const envelopeLine = "From ann@example.org Mon Jan  5 10:00:00 2026\n"

// messageOf returns a message whose header goes on with rest.
func messageOf(subject, rest string) string {
	return "MIME-Version: 1.0\nSubject: " + subject + "\n" + rest
}

func multipartOf(kind string, entities ...string) string {
	delimiter := "\n--" + kind + "\n"
	return fmt.Sprintf("Content-Type: multipart/%s; boundary=%[1]s\n%s%s\n--%[1]s--\n",
		kind, delimiter, strings.Join(entities, delimiter))
}

func attachmentOf(name, content string) string {
	return "Content-Type: application/octet-stream; name=" + name + "\nContent-Transfer-Encoding: base64\n\n" +
		base64.StdEncoding.EncodeToString([]byte(content))
}

// readParts returns "name=text" for each document of a file, and then "name!reason" for each skipped part.
func readParts(t *testing.T, r *Reader, path string) (parts []string) {
	t.Helper()
	file, err := r.Open(t.Context(), path)
	if skip, ok := errors.AsType[*SkipError](err); ok {
		return []string{"!" + skip.Reason}
	} else if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	for document, err := range file.Documents() {
		if err != nil {
			t.Fatal(err)
		}
		parts = append(parts, document.Part+"="+wholeText(t, document))
	}
	for _, skip := range file.Skipped {
		reason, _, _ := strings.Cut(skip.Reason, ";")
		parts = append(parts, skip.Part+"!"+reason)
	}
	return parts
}

type partsCase struct {
	name, data string
	want       []string
}

var mailCases = []partsCase{
	{"1700.host", "Received: by relay\r\nFrom: =?koi8-r?B?4c7O?= <ann@example.org>\r\n" +
		"Date: Mon, 5 Jan 2026 10:00:00 +0100\r\nSubject: =?utf-8?Q?Gr=C3?=\r\n =?utf-8?Q?=BC=C3=9Fe?=\r\n" +
		"Content-Type: text/plain; charset=iso-8859-2\r\nContent-Transfer-Encoding: Quoted-Printable\r\n\r\n" +
		"=A3=F3=\r\nd=BC\r\n",
		[]string{"2026-01-05 10:00 Анн <ann@example.org>: Grüße=Subject: Grüße\nFrom: Анн <ann@example.org>\n" +
			"Date: Mon, 5 Jan 2026 10:00:00 +0100\n\nŁódź\r\n"}},
	{"inbox.gz", gzipped(envelopeLine + messageOf("a", "\notter\nFrom here on\nNote: no message\n") +
		envelopeLine + messageOf("a", "\nbadger") + "\n" + envelopeLine + messageOf("a (2)", "")),
		[]string{
			"a=Subject: a\n\notter\nFrom here on\nNote: no message\n", "a (2)=Subject: a\n\nbadger\n",
			"a (2) (2)=Subject: a (2)\n\n",
		}},
	{"repeated", messageOf("a", multipartOf("alternative", "\notter, river",
		"Content-Type: text/html\n\n<b>otter</b>")),
		[]string{"a=Subject: a\n\notter, river\n"}},
	{"stub", messageOf("a", multipartOf("alternative", "\nsee HTML", "Content-Type: text/html\n\n<b>ot</b>ter")),
		[]string{"a=Subject: a\n\nsee HTML\notter\n"}},
	{"attached", messageOf("a", multipartOf("mixed", "\nzero \x00 byte", attachmentOf("n.docx", docxOf("heron")),
		attachmentOf("p.png", "\x89PNG\x00\x00\x00"), attachmentOf("cut.gz", gzipped("egret")[:15]),
		"Content-Type: application/pgp-signature\n\nsigned", attachmentOf("z.zip", zipOf("m.txt", "stoat")),
		"Content-Type: message/rfc822\n\nSubject: =?utf-8?Q?b=C3=A9?=\n\nwalrus")),
		[]string{
			"a=Subject: a\n\nzero \x00 byte\n\nAttachment: n.docx\nheron\n\nAttachment: p.png\n\nAttachment: cut.gz\n" +
				"\nAttachment: z.zip\nm.txt\nstoat\nSubject: bé\n\nwalrus\n",
			"a: p.png!binary", "a: cut.gz!broken gzip: unexpected EOF",
		}},
	{"secret", messageOf("a", multipartOf("encrypted", "\nVersion: 1")),
		[]string{"a=Subject: a\n\n", "a: body!encrypted"}},
	{"wide.eml", inUTF16(messageOf("=?utf-8?Q?b=C3=A9?=", "\ncafé")), []string{"bé=Subject: bé\n\ncafé\n"}},
	{"quoting", messageOf("a", "\nTo: b\nReceived: c\n"), []string{"a=Subject: a\n\nTo: b\nReceived: c\n"}},
	{"old mac", "From ann 10:00\rSubject: a\r\rotter\r", []string{"a=Subject: a\n\notter\n"}},
	{"memo.txt", "From: Ann\nTo: Bob\n\nnot mail", []string{"=From: Ann\nTo: Bob\n\nnot mail"}},
}

var archiveCases = []partsCase{
	{"a.zip", zipOf("n.docx", docxOf("heron"), "d/", "", "../../up", "otter",
		"up", "caf\xe9 ferm\xe9\n", "up", "", "b", "\x00"),
		[]string{"n.docx=heron\n", "../../up=otter", "up=café fermé\n", "up (2)=", "b!binary"}},
	{"a.tgz", gzipped(tarOf("./in.zip", zipOf("p.html.gz", gzipped("<p>otter")),
		"box", envelopeLine+messageOf("a", ""))),
		[]string{"in.zip/p.html.gz=otter\n", "box: a=Subject: a\n\n"}},
	{"cut.tar", tarOf("a", "otter", "b", strings.Repeat("badger ", 100))[:2100],
		[]string{"a=otter", "b!broken tar: unexpected EOF", "(the rest)!broken tar: unexpected EOF"}},
	{"cut.zip", zipOf("a", "otter")[:60], []string{"!broken zip: zip: not a valid zip file"}},
	{"inner.tar", tarOf("cut.zip", zipOf("a", "otter")[:60], "b\nc", "badger"),
		[]string{"b c=badger", "cut.zip!broken zip: zip: not a valid zip file"}},
	{"locked.zip", strings.ReplaceAll(zipOf("a", "otter"), "\x14\x00\x08\x00", "\x14\x00\x09\x00"),
		[]string{"a!encrypted"}},
	{"empty.zip", zipOf(), []string{"="}},
	{"n.docx", docxOf("heron"), []string{"=heron\n"}},
}

func TestParts(t *testing.T) {
	reader := NewReader(Options{Archives: true})
	for _, c := range slices.Concat(mailCases, archiveCases) {
		if got := readParts(t, reader, saved(t, c.name, c.data)); !slices.Equal(got, c.want) {
			t.Errorf("%s:\n got %q\nwant %q", c.name, got, c.want)
		}
	}
	expectSkip(t, NewReader(Options{}), saved(t, "a.zip", zipOf("a", "otter")), "binary", false)
}

func TestPartsBeyondMemory(t *testing.T) {
	var members, want []string
	for i := range 4 {
		text := strings.Repeat(fmt.Sprintln("line of member", i), 25_000<<i)
		members, want = append(members, fmt.Sprint(i), text), append(want, fmt.Sprint(i, "=", text))
	}
	got := readParts(t, NewReader(Options{Archives: true}), saved(t, "a", tarOf(members...)))
	if !slices.Equal(got, want) {
		t.Error("the members differ")
	}
}

func TestLimitsHoldForTheWholeArchive(t *testing.T) {
	reader := NewReader(Options{Archives: true})
	reader.limits.least, reader.limits.ratio, reader.limits.depth, reader.limits.parts = 100_000, 1, 3, 5
	spaces := func(n int) string { return strings.Repeat(" ", n) }
	for name, c := range map[string]struct{ data, want string }{
		"members":    {zipOf("a", spaces(60_000), "b", spaces(60_000), "c", "otter"), "a= c=otter b!oversized"},
		"compressed": {zipOf("a.gz", gzipped(spaces(500_000)), "b", "otter"), "b=otter a.gz!oversized"},
		"documents":  {zipOf("a", docxOf(spaces(40_000)), "b", docxOf(spaces(40_000))), "a= b!oversized"},
		"nested":     {zipOf("a", zipOf("b", spaces(60_000)), "c", zipOf("d", spaces(60_000))), "a/b= c/d!oversized"},
		"deep":       {zipOf("a", zipOf("b", zipOf("c", zipOf("d", ""), "e", "otter"))), "a/b/e=otter a/b/c!oversized"},
		"many":       {zipOf(strings.Split("abcdefghijklmn", "")...), "a=b c=d e=f g=h i=j (the rest)!oversized"},
	} {
		var got []string
		for _, part := range readParts(t, reader, saved(t, "a.zip", c.data)) {
			part, _, _ = strings.Cut(part, ":")
			got = append(got, strings.TrimSpace(part))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %q, want %s", name, got, c.want)
		}
	}
}

func TestManyPartsAskForMemory(t *testing.T) {
	path := saved(t, "inbox", strings.Repeat(envelopeLine+messageOf("a", "\n"), 1000))
	_, err := NewReader(Options{Memory: 10_000}).Open(t.Context(), path)
	skip, ok := errors.AsType[*SkipError](err)
	if !ok || skip.Memory <= 10_000 {
		t.Fatalf("got %#v", err)
	}
	if parts := readParts(t, NewReader(Options{Memory: skip.Memory}), path); len(parts) != 1000 {
		t.Errorf("%d bytes give %d messages", skip.Memory, len(parts))
	}
}

func FuzzParts(f *testing.F) {
	for _, c := range slices.Concat(mailCases, archiveCases) {
		f.Add(c.data)
	}
	reader := NewReader(Options{Archives: true})
	reader.limits.least = 1 << 20
	f.Fuzz(func(t *testing.T, data string) {
		file, err := reader.Open(t.Context(), saved(t, "file", data))
		if err != nil {
			return
		}
		names := map[string]bool{}
		for document, err := range file.Documents() {
			if err != nil || names[document.Part] || strings.Contains(document.Part, "\n") {
				t.Fatalf("part %q: %v", document.Part, err)
			}
			names[document.Part] = true
			wholeText(t, document)
		}
	})
}

func BenchmarkMailbox(b *testing.B) {
	text := strings.Repeat("The otter swims in the river, and the badger sleeps in the wood.\n", 30)
	html := "Content-Type: text/html\n\n<p>" + text
	message := envelopeLine + messageOf("a", multipartOf("mixed", multipartOf("alternative", "\n"+text, html),
		attachmentOf("a.txt", text)))
	path, reader := saved(b, "inbox", strings.Repeat(message, 2000)), NewReader(Options{})
	b.SetBytes(int64(2000 * len(message)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := reader.Open(b.Context(), path); err != nil {
			b.Fatal(err)
		}
	}
}
