package ngram

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"
	"math"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/cpu/hugepage"
	"github.com/sigsearch/sigsearch/internal/cpu/popcount"
	"github.com/sigsearch/sigsearch/internal/index/packed"
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/signature"
)

// bitsPerGram is the width of a signature for each distinct n-gram. At this width one bit for each n-gram filters
// nearly as well as two, and a search reads half as many slices.
const bitsPerGram = 2.7

// A Builder makes the signatures of documents, and holds them until Flush. The zero value is ready for use.
type Builder struct {
	classes [classes]struct {
		documents  []uint32
		extents    []byte
		signatures []uint64
	}

	// The open piece is coded at the greatest width. That counts its distinct n-grams without a hash table, and
	// folds to any other width.
	piece    Piece
	marks    [1 << hashBits]byte // as in [bitset.Marks]
	wide     [1 << hashBits / 64]uint64
	lineEnds int64
	recent   uint32 // the document's last N bytes
	random   bool
}

// Begin starts a document, whose text is then passed to Add. It discards what is left of one that was not ended.
func (b *Builder) Begin(document uint32) {
	if b.piece.End > b.piece.Start {
		clear(b.marks[:])
	}
	b.piece, b.lineEnds, b.random = Piece{Document: document}, 0, false
}

// MarkRandom says that much of the document just begun is random, as hashes and base64 are. Nearly every n-gram of
// such text is distinct, and its signatures would take a quarter of its size. They get half a bit for each byte
// instead, which still rules out nearly all pieces for a literal as long as a hash, but few for a short one.
func (b *Builder) MarkRandom() { b.random = true }

// Add codes more of the document's text.
func (b *Builder) Add(text []byte) {
	for len(text) > 0 {
		room := int(max(0, PieceSize-1-(b.piece.End-b.piece.Start)))
		lineEnd := bytes.IndexByte(text[min(room, len(text)):], '\n')
		if lineEnd < 0 {
			b.code(text)
			return
		}
		b.code(text[:room+lineEnd+1])
		b.endPiece()
		text = text[room+lineEnd+1:]
	}
}

// End completes the document.
func (b *Builder) End() {
	if b.piece.End > b.piece.Start {
		b.endPiece()
	}
}

// code adds to the open piece the n-grams that end in text.
func (b *Builder) code(text []byte) {
	for i, c := range text[:min(N-1, len(text))] {
		if b.recent = b.recent>>8 | uint32(c)<<24; b.piece.End+int64(i) >= N-1 {
			b.set(b.recent)
		}
	}
	if len(text) >= N {
		b.setAll(text)
		b.recent = binary.LittleEndian.Uint32(text[len(text)-N:])
	}
	b.piece.End += int64(len(text))
	b.lineEnds += int64(bytes.Count(text, []byte{'\n'}))
}

func (b *Builder) set(gram uint32) { b.marks[hash(gram)] = 1 }

// setAll marks each n-gram within text. Nearly all the time of a build goes here.
func (b *Builder) setAll(text []byte) {
	const step = 8
	text = markVector(&b.marks, text)
	at := 0
	for ; at+step+N-1 <= len(text); at += step {
		grams := (*[step + N - 1]byte)(text[at : at+step+N-1])
		b.set(binary.LittleEndian.Uint32(grams[0:]))
		b.set(binary.LittleEndian.Uint32(grams[1:]))
		b.set(binary.LittleEndian.Uint32(grams[2:]))
		b.set(binary.LittleEndian.Uint32(grams[3:]))
		b.set(binary.LittleEndian.Uint32(grams[4:]))
		b.set(binary.LittleEndian.Uint32(grams[5:]))
		b.set(binary.LittleEndian.Uint32(grams[6:]))
		b.set(binary.LittleEndian.Uint32(grams[7:]))
	}
	for text = text[at:]; len(text) >= N; text = text[1:] {
		b.set(binary.LittleEndian.Uint32(text))
	}
}

func (b *Builder) endPiece() {
	bitset.Marks(b.marks[:]).MoveTo(b.wide[:])
	var weight [1]uint32
	popcount.Overlaps(weight[:], b.wide[:], b.wide[:])
	number := chooseClass(int(weight[0]))
	for b.random && number > 0 && int64(64*classWords[number]) > (b.piece.End-b.piece.Start)/2 {
		number--
	}
	class, words := &b.classes[number], classWords[number]
	folded := signature.Signature(b.wide[:words])
	for at := words; at < len(b.wide); at += words {
		folded.Or(b.wide[at:min(at+words, len(b.wide))])
	}
	class.documents = append(class.documents, b.piece.Document)
	class.extents = appendExtent(class.extents, b.piece)
	class.signatures = hugepage.Extend(class.signatures, len(class.signatures)+words)
	copy(class.signatures[len(class.signatures)-words:], folded)
	clear(b.wide[:])
	b.piece.Start, b.piece.Line = b.piece.End, b.lineEnds
}

// chooseClass returns the class of a piece that has set so many bits at the greatest width.
func chooseClass(weight int) int {
	const width = 1 << hashBits
	distinct := -width * math.Log1p(-float64(weight)/width) // some n-grams share a bit
	words := distinct * bitsPerGram / 64
	for class := range classes - 1 {
		if words*words < float64(classWords[class]*classWords[class+1]) {
			return class
		}
	}
	return classes - 1
}

// Size returns the bytes of memory that Flush would free.
func (b *Builder) Size() (size int) {
	for i := range b.classes {
		class := &b.classes[i]
		size += documentSize*cap(class.documents) + cap(class.extents) + 8*cap(class.signatures)
	}
	return size
}

// Flush writes the stored form of the pieces that are complete, and forgets them. It may be called in the middle of
// a document; [Merge] joins the results.
func (b *Builder) Flush(ctx context.Context, w io.Writer) error {
	var counts [classes]int
	for i := range b.classes {
		counts[i] = len(b.classes[i].documents)
	}
	out := newWriter(w, counts)
	for i, class := range b.classes {
		section.Put(out.Writer, class.documents)
		out.Bytes(class.extents)
		if err := out.PutFile(ctx, signature.File{Width: 64 * classWords[i], Words: class.signatures}); err != nil {
			return err
		}
	}
	clear(b.classes[:])
	return out.Close()
}

// newWriter starts the stored form of classes with so many pieces.
func newWriter(w io.Writer, counts [classes]int) *packed.Writer {
	out := &packed.Writer{Writer: section.NewWriter(w)}
	out.Header(counts[:]...)
	return out
}
