// Package collection reads a directory into the blocks, signatures and postings that
// engines are built from. It also rescans the text, to check their answers.
package collection

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"time"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index/pair"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/text/chunk"
	"github.com/sigsearch/sigsearch/internal/text/cutter"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/signature"
)

// Options say how files become blocks and signatures.
type Options struct {
	Corpus    corpus.Options
	Layout    segment.Layout // its engines are not used
	MaxBlocks int            // zero for all
}

// A Collection is the blocks of some files. It keeps their terms and
// signatures in memory, but not the text of plain files.
type Collection struct {
	Options
	Files, Skipped int
	Bytes          int64 // of text
	Blocks         []Block
	Signatures     signature.File
	Entries        inverted.Entries
	// Pairs is the stored form of the pair signatures, if the layout has them.
	Pairs []byte

	// What it took to read and cut the text, and then to make the Signatures,
	// the Entries and the Pairs of the blocks.
	ReadTime, SignatureTime, EntriesTime, PairsTime time.Duration

	files []file
}

// A Block is a place in a file.
type Block struct {
	Start, End int64
	Terms      int32 // distinct, without stop words
	file       int32
}

type loader struct {
	*Collection
	reader   *corpus.Reader
	blocker  *cutter.Blocker
	words    corpus.Block // of the block in hand, as the postings take them
	postings *inverted.Builder
	row      signature.Signature
	coder    *segment.Coder
	pairs    pair.Builder
}

var errFull = errors.New("enough blocks")

// Load reads the files in the order listed, on one processor, and tells
// progress the share that is done.
func Load(ctx context.Context, listing Listing, opts Options, progress func(share float64)) (*Collection, error) {
	started := time.Now()
	l := loader{
		Collection: &Collection{Options: opts, Skipped: listing.Skipped},
		reader:     corpus.NewReader(opts.Corpus),
		blocker:    cutter.NewBlocker(opts.Layout.Language, opts.Layout.BlockTerms),
		row:        signature.New(opts.Layout.Code.Width),
	}
	l.Signatures.Width = opts.Layout.Code.Width
	l.postings = inverted.NewBuilder(l.blocker.Vocabulary())
	l.coder = segment.NewCoder(opts.Layout, l.blocker.Vocabulary())
	if opts.Layout.Pairs {
		l.blocker.UsePairs()
	}
	var done, total int64
	for _, entry := range listing.Files {
		total += entry.Size + 1
	}
	for _, entry := range listing.Files {
		if l.full() {
			break
		}
		err := l.add(ctx, entry.Path, func(offset int64) {
			progress(float64(done+min(offset, entry.Size)) / float64(total))
		})
		if err != nil {
			return nil, err
		}
		done += entry.Size + 1
	}
	l.ReadTime = time.Since(started) - l.SignatureTime - l.EntriesTime - l.PairsTime

	started = time.Now()
	l.Entries = l.postings.EntriesContext(ctx)
	l.EntriesTime += time.Since(started)
	if opts.Layout.Pairs {
		started = time.Now()
		var stored bytes.Buffer
		if err := l.pairs.Flush(ctx, &stored); err != nil {
			return nil, err
		}
		l.Pairs, l.PairsTime = stored.Bytes(), l.PairsTime+time.Since(started)
	}
	return l.Collection, ctx.Err()
}

func (l *loader) full() bool { return l.MaxBlocks > 0 && len(l.Blocks) == l.MaxBlocks }

func (l *loader) add(ctx context.Context, path string, progress func(offset int64)) error {
	doc, err := l.reader.Open(ctx, path)
	if _, skipped := errors.AsType[*corpus.SkipError](err); skipped || errors.Is(err, fs.ErrNotExist) {
		l.Skipped++
		return nil
	} else if err != nil {
		return err
	}
	defer doc.Close()

	f, size := file{path: path, stamp: walk.Stamp(doc.File.Stamp), first: len(l.Blocks)}, doc.Size
	err = l.blocker.CutInParts(doc, doc.Size, func(block *cutter.Block) error {
		if l.full() {
			size = block.Start
			return errFull
		}
		l.addBlock(block)
		l.addPairs(block)
		return nil
	}, func(offset int64) (bool, error) {
		progress(offset)
		return false, ctx.Err()
	})
	if errors.Is(err, errFull) {
		err = nil
	}
	if err == nil && !doc.Plain {
		decoded := bytes.NewBuffer(make([]byte, 0, size))
		_, err = io.CopyN(interrupt.Writer(ctx.Err, decoded), io.NewSectionReader(doc, 0, size), size)
		f.decoded = decoded.Bytes()
	}
	if err != nil {
		f.stamp = 0 // Scan leaves out the blocks that were added
	}
	if f.end = len(l.Blocks); f.end > f.first {
		l.files = append(l.files, f)
	}
	l.Files, l.Bytes = l.Files+1, l.Bytes+size
	return ctx.Err()
}

func (l *loader) addBlock(block *cutter.Block) {
	l.Blocks = append(l.Blocks, Block{block.Start, block.End, int32(len(block.Terms)), int32(len(l.files))})
	started := time.Now()
	l.words.Words = cutter.AppendWords(l.words.Words[:0], block)
	l.postings.Add(&l.words, l.Files)
	between := time.Now()
	clear(l.row)
	l.coder.Add(l.row, block)
	l.Signatures.Append(l.row)
	l.EntriesTime += between.Sub(started)
	l.SignatureTime += time.Since(between)
}

func (l *loader) addPairs(block *cutter.Block) {
	if !l.Layout.Pairs {
		return
	}
	started := time.Now()
	if block.PairsUnknown {
		l.pairs.AddUnknown()
	} else {
		l.pairs.Add(block.Pairs)
	}
	l.PairsTime += time.Since(started)
}

// Text returns the text of a block, or nothing if it can no longer be read. Of a
// block over a megabyte it returns the start.
func (c *Collection) Text(block int) string {
	b := c.Blocks[block]
	const most = 1 << 20 // a block of very long words, or of very few, can be gigabytes
	var text []byte
	_ = c.files[b.file].read(func(r io.ReaderAt) (err error) {
		text, err = new(chunk.Reader).Read(r, b.Start, int(min(b.End-b.Start, most)))
		return err
	})
	return string(text)
}
