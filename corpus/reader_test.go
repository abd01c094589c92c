package corpus

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/unicode"

	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/text/spool"
)

func compressed(newWriter func(io.Writer) io.WriteCloser, text string) string {
	var packed strings.Builder
	w := newWriter(&packed)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return packed.String()
}

func gzipped(text string) string {
	return compressed(func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) }, text)
}

func xzed(text string) string {
	return compressed(func(w io.Writer) io.WriteCloser {
		x, _ := xz.WriterConfig{DictCap: 1 << 16}.NewWriter(w)
		return x
	}, text)
}

func zstded(text string) string {
	return compressed(func(w io.Writer) io.WriteCloser { z, _ := zstd.NewWriter(w); return z }, text)
}

// bzipped is "otter\n": the standard library cannot write bzip2.
const bzipped = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x46\x00\x8e\x29\x00\x00\x01\x41\x80\x00\x10\x02\x00\x94" +
	"\x00\x20\x00\x30\xcd\x00\xc3\x41\xa9\x77\x17\x72\x45\x38\x50\x90\x46\x00\x8e\x29"

func inUTF16(text string) string {
	encoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	return encoded
}

func pdfOf(pages ...string) string {
	var objects, kids string
	for i, text := range pages {
		stream := "BT /F 12 Tf 20 100 Td (" + text + ") Tj ET"
		kids += fmt.Sprintf("%d 0 R ", 3+2*i)
		objects += fmt.Sprintf("%d 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 200 200]/Contents %d 0 R"+
			"/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>> endobj\n"+
			"%[2]d 0 obj <</Length %d>> stream\n%s\nendstream endobj\n", 3+2*i, 4+2*i, len(stream), stream)
	}
	return fmt.Sprintf("%%PDF-1.4\n1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj\n"+
		"2 0 obj <</Type/Pages/Kids[%s]/Count %d>> endobj\n%strailer <</Root 1 0 R>>\n%%%%EOF\n",
		kids, len(pages), objects)
}

func saved(t testing.TB, name, data string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(data), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// readText returns the text of a file, and how the Document describes it.
func readText(t *testing.T, r *Reader, path string) (text, description string) {
	t.Helper()
	document, err := r.Open(t.Context(), path)
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	defer document.Close()
	return wholeText(t, document), fmt.Sprint(document.Format, " ", document.Encoding,
		map[bool]string{true: " guessed"}[document.Guessed],
		map[bool]string{true: " plain"}[document.Plain],
		map[bool]string{true: " paged"}[document.Paged])
}

func wholeText(t *testing.T, document *Document) string {
	t.Helper()
	text, err := io.ReadAll(io.NewSectionReader(document, 0, document.Size+1))
	head := text[:min(len(text), headSize)]
	if err != nil || int64(len(text)) != document.Size || !bytes.Equal(document.Head(), head) {
		t.Fatalf("read %d of %d bytes with a head of %d: %v", len(text), document.Size, len(document.Head()), err)
	}
	return string(text)
}

func expectSkip(t *testing.T, r *Reader, path, reason string, retry bool) {
	t.Helper()
	_, err := r.Open(t.Context(), path)
	skip, ok := errors.AsType[*SkipError](err)
	if !ok || !strings.Contains(skip.Reason, reason) || skip.Retry != retry {
		t.Errorf("%s gives %#v, want %q with Retry %v", filepath.Base(path), err, reason, retry)
	}
}

var readable = []struct{ name, data, text, description string }{
	{"empty", "", "", "text utf-8 plain"},
	{"windows", "\ufeffcafé\r\nb\xffd\r\n", "\ufeffcafé\r\nb\xffd\r\n", "text utf-8 plain"},
	{"one line", "one\r\n", "one\r\n", "text utf-8 plain"},
	{"progress", "start\n1%\r2%\r3%\n", "start\n1%\r2%\r3%\n", "text utf-8 plain"},
	{"old mac", "one\rtwo\r\rthree\r\n", "one\ntwo\n\nthree\r\n", "text utf-8"},
	{"latin", "caf\xe9\rferm\xe9\r", "café\nfermé\n", "text windows-1252 guessed"},
	{"wide", inUTF16("one\r🚀\r"), "one\n🚀\n", "text utf-16le"},
	{"bare wide", inUTF16("one\r\ntwo")[2:], "one\r\ntwo", "text utf-16le guessed"},
	{"a.xml", "<?xml version='1.0' encoding='koi8-r'?><a>\xc4\xc1</a>",
		"<?xml version='1.0' encoding='koi8-r'?><a>да</a>", "text koi8-r"},
	{"a.HTM", "<meta charset=koi8-r>\r<p>\xc4\xc1", "\nда\n", "html koi8-r"},
	{"wide.html", inUTF16("<p>café</p>"), "café\n", "html utf-16le"},
	{"page", " <!DOCTYPE HTML><p>shown", "shown\n", "html utf-8"},
	{"page.php", "<html>source", "<html>source", "text utf-8 plain"},
	{"text.docx", "only text", "only text", "text utf-8 plain"},
	{"text.gz", "BZh9 only text", "BZh9 only text", "text utf-8 plain"},
	{"unnamed", gzipped("caf\xe9"), "café", "gzip windows-1252 guessed"},
	{"empty.gz", gzipped(""), "", "gzip utf-8"},
	{"members.gz", gzipped("one ") + gzipped("two") + strings.Repeat("\x00", 50), "one two", "gzip utf-8"},
	{"padded.gz", gzipped("one") + "\x00\x00", "one", "gzip utf-8"},
	{"a.bz2", bzipped + bzipped, "otter\notter\n", "bzip2 utf-8"},
	{"a.xz", xzed(inUTF16("otter")), "otter", "xz utf-16le"},
	{"a.html.zst.gz", gzipped(zstded("<b>ot</b>ter")), "otter\n", "html+zstd+gzip utf-8"},
}

func TestFormatsAndEncodings(t *testing.T) {
	reader := NewReader(Options{})
	for _, c := range readable {
		text, description := readText(t, reader, saved(t, c.name, c.data))
		if text != c.text || description != c.description {
			t.Errorf("%s: %q as %s, want %q as %s", c.name, text, description, c.text, c.description)
		}
	}
}

func TestReaderOptions(t *testing.T) {
	reader := NewReader(Options{Binary: true, Encoding: "KOI8-R"})
	for data, want := range map[string]string{
		"a\x00\x00\xc4\r": "a\x00\x00\xc4\r", gzipped("a\x00\x00b"): "a\x00\x00b", "caf\xe9": "cafИ", "café": "café",
	} {
		if text, _ := readText(t, reader, saved(t, "file", data)); text != want {
			t.Errorf("got %q, want %q", text, want)
		}
	}
	bad := Options{Encoding: "klingon"}
	if _, err := NewReader(bad).Open(t.Context(), saved(t, "file", "")); err == nil || bad.Validate() == nil {
		t.Error("an unknown encoding is accepted")
	}
}

func TestLargeTexts(t *testing.T) {
	var lines strings.Builder
	for n := 0; lines.Len() < spool.MemorySize+probeSize; n++ {
		fmt.Fprintf(&lines, "%d 北京 %s\n", n, strings.Repeat("é", 500))
	}
	want, temporary := lines.String(), t.TempDir()
	paths := []string{
		saved(t, "plain", want),
		saved(t, "wide.zst", zstded(inUTF16(want))),
		saved(t, "mac", strings.ReplaceAll(want, "\n", "\r")),
	}
	t.Setenv("TMPDIR", temporary)
	reader := NewReader(Options{})
	for _, path := range paths {
		if text, _ := readText(t, reader, path); text != want {
			t.Errorf("%s differs", path)
		}
	}
	if left, _ := os.ReadDir(temporary); len(left) > 0 || cap(reader.spools[0].Memory) > 2*spool.MemorySize {
		t.Errorf("%v is left behind, and %d bytes are in memory", left, cap(reader.spools[0].Memory))
	}
	if t.Setenv("TMPDIR", filepath.Join(temporary, "missing")); os.TempDir() == os.Getenv("TMPDIR") {
		expectSkip(t, reader, paths[2], "set TMPDIR", true)
	}
}

func TestLineEndsAcrossReads(t *testing.T) {
	source := &lineEnds{source: bufio.NewReader(strings.NewReader("a\r\nb\rc\r\r\n\r"))}
	if got, _ := io.ReadAll(iotest.OneByteReader(source)); string(got) != "a\r\nb\nc\n\r\n\n" {
		t.Errorf("got %q", got)
	}
}

func TestFileThatChangesWhileOpen(t *testing.T) {
	path := saved(t, "file", strings.Repeat("word ", headSize/2))
	before, _ := walk.Stat(path)
	document, err := NewReader(Options{}).Open(t.Context(), path)
	if err != nil || document.File != (File{"file", before.Size, before.Changed, uint64(before.Stamp)}) {
		t.Fatalf("opened %+v, %v; want %+v", document, err, before)
	}
	defer document.Close()
	if err := os.Truncate(path, headSize+3); err != nil {
		t.Fatal(err)
	}
	if n, err := document.ReadAt(make([]byte, 10), headSize-2); n != 5 || !errors.Is(err, io.EOF) {
		t.Errorf("read %d bytes with %v, want 5 and the end", n, err)
	}
}

func TestSkips(t *testing.T) {
	reader := NewReader(Options{})
	reader.limits.least, reader.limits.ratio = 1<<20, 10
	for _, c := range []struct{ name, data, reason string }{
		{"program", "\x7fELF\x00\x00\x00\x01", "binary"},
		{"large", strings.Repeat("\x00", 5*probeSize), "binary"},
		{"late zero", strings.Repeat("word ", probeSize) + "\x00", "binary"},
		{"a.zip", "PK\x03\x04\x00\x00\x00\x00", "binary"},
		{"zeros.gz", gzipped(strings.Repeat("\x00", 2<<20)), "binary"},
		{"bomb.gz", gzipped(strings.Repeat("a", 2<<20)), "oversized: it unpacks to over 1 MiB"},
		{"onion.gz", gzipped(gzipped(gzipped(gzipped("a")))), "oversized"},
		{"window.zst", "\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00", "MiB of memory"},
		{"cut.docx", "PK\x03\x04\x00\x00 cut", "broken docx"},
		{"cut.doc", "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00\x00", "broken doc"},
	} {
		expectSkip(t, reader, saved(t, c.name, c.data), c.reason, false)
	}
	for format, whole := range map[string]string{
		"gzip": gzipped("otter\n"), "bzip2": bzipped, "xz": xzed("otter\n"), "zstd": zstded("otter\n"),
	} {
		for size := 10; size < len(whole); size++ {
			expectSkip(t, reader, saved(t, fmt.Sprint(format, size), whole[:size]), "broken "+format, false)
		}
	}
	if _, err := reader.Open(t.Context(), filepath.Join(t.TempDir(), "gone")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gives %v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := reader.Open(cancelled, saved(t, "file", "")); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled read gives %v", err)
	}
}

func TestPDF(t *testing.T) {
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("pdftotext is not installed")
	}
	reader, pdf := NewReader(Options{}), pdfOf("first", "second")
	t.Chdir(filepath.Dir(saved(t, "-v", pdf)))
	for path, want := range map[string]string{
		"-v": "pdf utf-8 paged", saved(t, "a.pdf.gz", gzipped(pdf)): "pdf+gzip utf-8 paged",
	} {
		text, description := readText(t, reader, path)
		if strings.ReplaceAll(text, "\n", "") != "first\fsecond" || description != want {
			t.Errorf("%s: %q as %s", path, text, description)
		}
	}
	expectSkip(t, reader, saved(t, "cut.pdf", pdf[:30]), "broken pdf", false)
}

func FuzzOpen(f *testing.F) {
	for _, c := range readable {
		f.Add([]byte(c.data), strings.Contains(c.name, ".htm"))
	}
	reader, folder := NewReader(Options{}), f.TempDir()
	reader.limits.least = 1 << 20
	f.Fuzz(func(t *testing.T, data []byte, html bool) {
		path := filepath.Join(folder, map[bool]string{true: "a.html", false: "a"}[html])
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		document, err := reader.Open(t.Context(), path)
		skip, ok := errors.AsType[*SkipError](err)
		if ok && skip.File.Stamp != 0 && !strings.Contains(skip.Reason, "\n") {
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		defer document.Close()
		if text := wholeText(t, document); document.Plain && text != string(data) {
			t.Errorf("a plain text differs from its file: %q", text)
		}
	})
}

func BenchmarkOpen(b *testing.B) {
	text := strings.Repeat("static int count_words(const char *text);\n", 400)
	for name, data := range map[string]string{
		"plain": text, "a.gz": gzipped(text), "a.html": text, "wide": inUTF16(text),
	} {
		b.Run(name, func(b *testing.B) {
			reader, path := NewReader(Options{}), saved(b, name, data)
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := reader.Open(b.Context(), path); err != nil {
					b.Fatal(err)
				}
			}
			_ = reader.release()
		})
	}
}
