package extract

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
)

// related returns a list of relationships from kinds and targets in turn. Their IDs are r0, r1 and so on.
func related(kindsAndTargets ...string) string {
	list := "<Relationships>"
	for i := 0; i < len(kindsAndTargets); i += 2 {
		list += fmt.Sprintf(`<Relationship Id="r%d" Type="http://example.org/%s" Target="%s"/>`,
			i/2, kindsAndTargets[i], kindsAndTargets[i+1])
	}
	return list + "</Relationships>"
}

func textRun(text string) string { return "<w:r><w:t>" + text + "</w:t></w:r>" }

func textParagraph(text string) string { return "<w:p>" + textRun(text) + "</w:p>" }

func wordFile(body string, parts ...string) []byte {
	return zipped(append(parts, "word/document.xml", body)...)
}

func withChunk(name, content string) []byte {
	return wordFile(textParagraph("before")+`<w:altChunk r:id="r0"/>`+textParagraph("after"),
		"word/_rels/document.xml.rels", related("aFChunk", name), "word/"+name, content)
}

func expectDocument(t *testing.T, name string, format Format, data []byte, want string) {
	t.Helper()
	if got, err := documentText(format, data); got != want || err != nil {
		t.Errorf("%s gives %.300q, %v; want %.300q", name, got, err, want)
	}
}

const chart = `<c:chart><c:title><a:p><a:r><a:t>Sales</a:t></a:r></a:p></c:title><c:f>Sheet1!A1</c:f>
<c:strCache><c:pt><c:v>North</c:v></c:pt><c:pt><c:v>South</c:v></c:pt></c:strCache>
<c:numCache><c:formatCode>0%</c:formatCode><c:pt><c:v>0.25</c:v></c:pt></c:numCache></c:chart>`

func TestWordParagraphs(t *testing.T) {
	either := func(choice, fallback string) string {
		return "<mc:AlternateContent><mc:Choice>" + choice + "</mc:Choice><mc:Fallback>" + fallback +
			"</mc:Fallback></mc:AlternateContent>"
	}
	emoji := either(`<w16se:symEx w16se:char="1F680"/>`, "<w:t>🚀</w:t>")
	inner := textParagraph("inner")
	box := "<w:p>" + textRun("sea ") + either(inner, inner) + textRun("otter") + emoji + "</w:p>"
	for between, want := range map[string]string{
		emoji: "in🚀out\n",
		`<w:sym w:font="Wingdings" w:char="F0E0"/>`:                         "in out\n",
		`<w:sym w:font="Symbol" w:char="F06D"/>`:                            "inμout\n",
		`<w:footnoteReference w:id="1"/>`:                                   "in out\n",
		`<v:textpath string="DRAFT"/>`:                                      "inout\nDRAFT\n",
		either(box, box):                                                    "inout\nsea otter🚀\ninner\n",
		"<w:tr><w:tc>" + inner + "</w:tc><w:tc>" + inner + "</w:tc></w:tr>": "inout\ninner\tinner\n",
	} {
		body := "<w:p>" + textRun("in") + between + textRun("out") + "</w:p>" + textParagraph("next")
		expectDocument(t, between, DOCX, wordFile(body), want+"next\n")
	}
}

func TestWordParts(t *testing.T) {
	expectDocument(t, "renamed parts", DOCX, zipped(
		"_rels/.rels", related("officeDocument", "/text/main.xml"), "text/main.xml", textParagraph("body"),
		"text/_rels/main.xml.rels", related("header", "top.xml", "comments", "c.xml", "chart", "../chart.xml",
			"diagramData", "d.xml", "footer", "absent.xml", "drawing", "main.xml"),
		"text/top.xml", textParagraph("head"), "chart.xml", chart,
		"text/c.xml", `<w:comment w:author="Ann">`+textParagraph("why?")+"</w:comment>",
		"text/d.xml", "<dgm:t><a:p><a:r><a:t>Plan</a:t></a:r></a:p></dgm:t>",
	), "body\nSales\nNorth\tSouth\n25%\nPlan\nAnn\nwhy?\nhead\n")
}

func TestWordListsAreNumbered(t *testing.T) {
	level := func(depth int, format, pattern string) string {
		const tags = `<w:lvl w:ilvl="%d"><w:start w:val="1"/><w:numFmt w:val="%s"/><w:lvlText w:val="%s"/></w:lvl>`
		return fmt.Sprintf(tags, depth, format, pattern)
	}
	lists := `<w:abstractNum w:abstractNumId="5">` + level(0, "upperRoman", "Article %1") +
		level(1, "lowerLetter", "%1.%2)") + level(2, "bullet", "o") + `</w:abstractNum>
		<w:num w:numId="1"><w:abstractNumId w:val="5"/></w:num><w:num w:numId="2"><w:abstractNumId w:val="5"/>
		<w:lvlOverride w:ilvl="0"><w:startOverride w:val="49"/></w:lvlOverride></w:num>`
	styles := `<w:style w:styleId="Base"><w:numId w:val="1"/></w:style>
		<w:style w:styleId="Heading"><w:basedOn w:val="Base"/></w:style>`
	const heading, second = `<w:pStyle w:val="Heading"/>`, `<w:numId w:val="2"/>`
	const item, bullet = `<w:ilvl w:val="1"/><w:numId w:val="1"/>`, `<w:ilvl w:val="2"/><w:numId w:val="1"/>`
	var body string
	for _, properties := range []string{
		heading, item, bullet, item, "", heading, item, heading + `<w:numId w:val="0"/>`, second, second,
	} {
		body += "<w:p><w:pPr>" + properties + "</w:pPr>" + textRun("x") + "</w:p>"
	}
	data := wordFile(body, "word/n.xml", lists, "word/s.xml", styles,
		"word/_rels/document.xml.rels", related("numbering", "n.xml", "styles", "s.xml"))
	expectDocument(t, "the lists", DOCX, data,
		"Article I x\nI.a) x\nx\nI.b) x\nx\nArticle II x\nII.a) x\nx\nArticle XLIX x\nArticle L x\n")
}

const webArchive = "MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary=b\r\n\r\n--b\r\n" +
	"Content-Type: text/html; charset=windows-1252\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n" +
	"<p>ca=\r\nf=E9</p>\r\n--b\r\nContent-Type: image/png\r\n\r\nAAAA\r\n--b--\r\n"

func TestWordChunks(t *testing.T) {
	for name, content := range map[string]string{
		"a.htm": "<p>caf&eacute;", "a.mht": webArchive, "a.rtf": `{\rtf1 caf\'e9}`, "a.txt": "\ufeffcafé\r\n",
		"a.docx": string(wordFile(textParagraph("café"))),
	} {
		expectDocument(t, name, DOCX, withChunk(name, content), "before\ncafé\nafter\n")
	}
	nested := wordFile("")
	for range 5 {
		nested = withChunk("a.docx", string(nested))
	}
	if _, err := documentText(DOCX, nested); !strings.Contains(fmt.Sprint(err), "nested too deeply") {
		t.Errorf("a chain of chunks gives %v", err)
	}
}

func TestLongAsideKeepsItsWords(t *testing.T) {
	const words = 70_000
	body := "<w:p><w:p>" + strings.Repeat("<t>ot</t><t>ter</t><t> </t>", words) + "</w:p></w:p>"
	var text strings.Builder
	err := Convert(t.Context(), &text, DOCX, Input{Content: sectionOf(wordFile(body)), Limit: 1 << 30})
	if n, lines := strings.Count(text.String(), "otter"), strings.Count(text.String(), "\n"); n != words || lines != 2 {
		t.Errorf("got %d words on %d lines, %v; want %d, let out in two pieces", n, lines, err, words)
	}
}

const worksheet = `<worksheet><sheetData>
<row><c t="s"><v>1</v></c><c s="9"/><c t="inlineStr"><is><r><t>tu</t></r><r><t>sk</t></r></is></c>
<c><v>48213</v></c></row>
<row><c s="1"><v>1</v></c><c s="2"><f>SUM(A1)</f><v>1599.9</v></c><c t="b"><v>1</v></c><c t="e"><v>#N/A</v></c>
<c t="str"><f>A1</f><v>a_x000A_b_x005F_x0041_</v></c><c t="d" s="1"><v>2024-03-05T00:00:00Z</v></c></row>
</sheetData><oddHeader>&amp;L&amp;"Arial,Bold"&amp;12R&amp;&amp;D&amp;RPage&amp;P</oddHeader></worksheet>`

const sharedStrings = `<sst><si><t/></si><si><r><t>wal</t></r> <r><t>rus</t></r><rPh><t>no</t></rPh></si></sst>`

func workbookFile(sheet, shared string) []byte {
	return zipped(
		"xl/workbook.xml", `<workbookPr date1904="1"/><sheet name="R&amp;D" sheetId="7" r:id="r1"/>
			<sheet name="Empty" r:id="r0"/>`,
		"xl/_rels/workbook.xml.rels", related("worksheet", "a.xml", "worksheet", "/xl/b.xml",
			"sharedStrings", "s.xml", "styles", "styles.xml", "person", "p.xml"),
		"xl/a.xml", "<worksheet/>", "xl/b.xml", sheet, "xl/s.xml", shared,
		"xl/styles.xml", `<numFmt numFmtId="164" formatCode="&quot;$&quot;#,##0.00"/>
			<cellStyleXfs><xf numFmtId="9"/></cellStyleXfs><xf/><xf numFmtId="15"/><xf numFmtId="164"/>`,
		"xl/p.xml", `<person displayName="Bob" id="{1}"/>`,
		"xl/_rels/b.xml.rels", related("comments", "c.xml", "threadedComment", "t.xml"),
		"xl/c.xml", `<author>Ann</author><author>tc={2}</author>
			<comment authorId="0"><text><t>note</t></text></comment>
			<comment authorId="1"><text><t>copy</t></text></comment>`,
		"xl/t.xml", `<threadedComment personId="{1}"><text>thread</text></threadedComment>`)
}

func TestWorkbook(t *testing.T) {
	expectDocument(t, "the workbook", XLSX, workbookFile(worksheet, sharedStrings),
		"R&D\nwalrus\ttusk\t48213\n2-Jan-04\t$1,599.90\tTRUE\t#N/A\ta b_x0041_\t5-Mar-24\n"+
			"R&D\tPage\nnote\nBob\nthread\n\fEmpty\n")
}

func TestSharedStringsKeepToTheMemory(t *testing.T) {
	data := workbookFile("", strings.Repeat("<si><t>"+strings.Repeat("otter ", 100)+"</t></si>", 1000))
	in := Input{Content: sectionOf(data), Limit: 1 << 30, Memory: 1 << 20}
	refusal, ok := errors.AsType[*Refusal](Convert(t.Context(), io.Discard, XLSX, in))
	if !ok || !refusal.Retry || refusal.Memory <= 1<<20 {
		t.Errorf("got %+v, want a request for more memory", refusal)
	}
}

func shape(placeholder, text string) string {
	return "<p:sp><p:nvPr>" + placeholder + "</p:nvPr><p:txBody><a:p><a:t>" + text + "</a:t></a:p></p:txBody></p:sp>"
}

func presentationFile(slide string) []byte {
	return zipped(
		"ppt/presentation.xml", `<p:sldId id="9" r:id="r2"/><p:sldId id="8" r:id="r1"/><p:sldId id="7" r:id="r0"/>
			<p:extLst><p14:sldId id="9"/></p:extLst>`,
		"ppt/_rels/presentation.xml.rels",
		related("slide", "1.xml", "slide", "2.xml", "slide", "3.xml", "commentAuthors", "a.xml"),
		"ppt/3.xml", slide, "ppt/2.xml", "<p:sld/>", "ppt/1.xml", shape("", "last"),
		"ppt/_rels/3.xml.rels", related("comments", "c.xml", "notesSlide", "n.xml", "slideLayout", "l.xml"),
		"ppt/_rels/1.xml.rels", related("slideLayout", "l.xml"),
		"ppt/l.xml", shape("<p:ph/>", "Click to edit"), "ppt/_rels/l.xml.rels", related("slideMaster", "m.xml"),
		"ppt/m.xml", shape("", "Acme"), "ppt/_rels/m.xml.rels", related("slideLayout", "unused.xml"),
		"ppt/unused.xml", shape("", "unused"),
		"ppt/n.xml", shape(`<p:ph type="sldNum"/>`, "1")+shape(`<p:ph type="body"/>`, "smile"),
		"ppt/a.xml", `<p:cmAuthor id="0" name="Ann"/>`, "ppt/c.xml", `<p:cm authorId="0"><p:text>why?</p:text></p:cm>`)
}

func TestPresentation(t *testing.T) {
	expectDocument(t, "the presentation", PPTX, presentationFile(shape("<p:ph/>", "first")),
		"first\nAcme\nsmile\nAnn\nwhy?\n\f\flast\n")
}

const (
	annotation = `<office:annotation><dc:creator>Ann</dc:creator><dc:date>2024</dc:date><text:p>why?</text:p>
		</office:annotation>`
	odsContent = `<style:style style:name="ta1" style:master-page-name="Report"/>
		<table:table table:name="Stock" table:style-name="ta1"><table:table-row>
		<table:table-cell><text:p>sea</text:p></table:table-cell>
		<table:table-cell>` + annotation + `<text:p>otter</text:p></table:table-cell>
		</table:table-row></table:table><table:table table:name="Empty"/>`
	odpContent = `<presentation:footer-decl presentation:name="f">foot</presentation:footer-decl>
		<draw:page draw:master-page-name="Report"/><draw:page presentation:use-footer-name="f">
		<draw:frame><text:p>two</text:p></draw:frame><draw:frame><draw:object xlink:href="./Object 1"/></draw:frame>
		</draw:page>`
	odfStyles = `<style:master-page style:name="Report"><text:p>Acme <text:page-number>1</text:page-number></text:p>
		<draw:frame presentation:class="title"><text:p>Click to edit</text:p></draw:frame></style:master-page>
		<style:master-page style:name="Unused"><text:p>unused</text:p></style:master-page>`
)

func TestOpenDocuments(t *testing.T) {
	const shape = "<draw:rect><svg:title>t</svg:title><text:p>c</text:p></draw:rect>"
	for content, want := range map[string]string{
		"<text:h><text:number>2.1</text:number>Methods</text:h>":                       "2.1 Methods\n",
		"<text:p>by <text:creator>Bob</text:creator> " + annotation + "today</text:p>": "by Bob today\nAnn\nwhy?\n",
		"<text:p>a " + shape + "b</text:p>":                                            "a b\nc\n",
	} {
		expectDocument(t, content, OpenDocument, zipped("content.xml", content), want)
	}
	expectDocument(t, "the sheets", ODS, zipped("content.xml", odsContent, "styles.xml", odfStyles),
		"Stock\nsea\totter\nAnn\nwhy?\nAcme\n\fEmpty\n")
	slides := zipped("content.xml", odpContent, "styles.xml", odfStyles,
		"Object 1/content.xml", `<table:table><text:p>chart</text:p></table:table>`)
	expectDocument(t, "the slides", ODP, slides, "Acme\n\ftwo\nchart\nfoot\n")
}

const odfListStyles = `<text:outline-style><text:outline-level-style text:level="1" style:num-format="1"/>
	<text:outline-level-style text:level="2" style:num-format="1" text:display-levels="2"/></text:outline-style>
	<text:list-style style:name="L">
	<text:list-level-style-number text:level="1" style:num-format="i" style:num-prefix="(" style:num-suffix=")"/>
	<text:list-level-style-bullet text:level="2"/></text:list-style>`

const odfListContent = `<text:h text:outline-level="1">a</text:h>
	<text:h text:outline-level="2"><text:number>1.1</text:number>b</text:h>
	<text:list xml:id="first" text:style-name="L"><text:list-item><text:p>c</text:p><text:p>d</text:p>
	<text:list><text:list-item><text:p>e</text:p></text:list-item></text:list></text:list-item></text:list>
	<text:list text:style-name="L"><text:list-item><text:p>f</text:p></text:list-item>
	<text:list-item text:start-value="9"><text:p>g</text:p></text:list-item></text:list>
	<text:list text:continue-list="first" text:style-name="L"><text:list-item><text:p>h</text:p></text:list-item>
	</text:list>`

func TestOpenDocumentListsAreNumbered(t *testing.T) {
	expectDocument(t, "the lists", OpenDocument, zipped("content.xml", odfListContent, "styles.xml", odfListStyles),
		"1 a\n1.1 b\n(i) c\nd\ne\n(i) f\n(ix) g\n(ii) h\n")
}

func TestOfficeFilesThatAreRefused(t *testing.T) {
	for want, data := range map[string][]byte{
		"text that is missing": workbookFile(worksheet, "<sst/>"),
		"a sheet is missing":   zipped("xl/workbook.xml", `<sheet name="a" r:id="r0"/>`),
		"a slide is missing":   zipped("ppt/presentation.xml", `<p:sldId r:id="r0"/>`),
		"XLSB":                 zipped("_rels/.rels", related("officeDocument", "xl/w.bin"), "xl/w.bin", ""),
		"not a valid zip":      presentationFile("")[:500],
	} {
		if _, err := documentText(Identify("", data), data); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOfficeFilesAreKnownByTheirContent(t *testing.T) {
	stored := slices.Concat([]byte(zipMagic), make([]byte, 26), []byte("report.docx"), wordFile(""))
	for want, data := range map[Format][]byte{
		DOCX: wordFile(""), XLSX: workbookFile("", ""), PPTX: presentationFile(""), RTF: []byte(`{\rtf1 a}`),
		Text: stored,
	} {
		if got := Identify("misnamed.doc", data); got != want {
			t.Errorf("%s is taken for %s", want, got)
		}
	}
}

// FuzzOffice puts one text in the place of each kind of part.
func FuzzOffice(f *testing.F) {
	for _, seed := range []string{worksheet, sharedStrings, chart, webArchive, odsContent, odpContent, odfStyles} {
		f.Add(seed)
	}
	f.Add(odfListStyles + odfListContent)
	f.Add(`<abstractNum abstractNumId="1"><lvl ilvl="1"><start val="3"/><numFmt val="lowerRoman"/><lvlText val="%2"/>
		<num numId="1"><abstractNumId val="1"/><p><pPr><ilvl val="1"/><numId val="1"/></pPr></p>`)
	f.Fuzz(func(t *testing.T, part string) {
		openDocument := zipped("content.xml", part, "styles.xml", part)
		for format, files := range map[Format][][]byte{
			XLSX: {workbookFile(part, sharedStrings), workbookFile(worksheet, part)},
			PPTX: {presentationFile(part)}, ODS: {openDocument}, ODP: {openDocument},
			DOCX: {withChunk("a.mht", part), wordFile(part, "word/c.xml", part, "word/d.xml", part,
				"word/_rels/document.xml.rels",
				related("chart", "c.xml", "comments", "d.xml", "numbering", "c.xml", "styles", "c.xml"))},
		} {
			for _, data := range files {
				text, err := documentText(format, data)
				misplaced := strings.Contains(text, "\f") && format == DOCX
				for line := range strings.Lines(text) {
					misplaced = misplaced || strings.Contains(strings.TrimLeft(line, "\f"), "\f")
				}
				if err == nil && (misplaced || strings.Contains(text, "\n\n")) {
					t.Errorf("%s gives a stray form feed or an empty line: %q", format, text)
				}
			}
		}
	})
}
