package retrieve

import (
	"bytes"
	"context"
	"iter"
	"strings"

	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/plan"
	"github.com/sigsearch/sigsearch/internal/retrieve/verify"
	"github.com/sigsearch/sigsearch/signature"
)

// matchNames finds, for each leaf of a query, which of so many files match it by their paths.
// The paths, from the folder that is searched, become the lines of one text. So the
// verifier matches them as it does any text.
func (f *folder) matchNames(ctx context.Context, files int, names iter.Seq2[int, string]) (plan.NameMatches, error) {
	var text []byte
	var fileOfLine []int
	q, root := f.Query, f.slashedRoot()
	for file, name := range names {
		path := strings.TrimPrefix(root+name, f.base)
		text, fileOfLine = append(append(text, strings.ReplaceAll(path, "\n", " ")...), '\n'), append(fileOfLine, file)
	}
	size := int64(len(text))
	task := verify.Task{
		Text: bytes.NewReader(text), Size: size, Extents: []segment.Extent{{End: size}}, Lines: true, KeepLines: -1,
	}
	var verifier verify.Verifier
	matches := make(plan.NameMatches, len(q.Leaves))
	for i := range matches {
		verifier.Prepare(q.LeafOnOneLine(i))
		outcome, err := verifier.Run(ctx, task)
		if err != nil {
			return nil, err
		}
		matches[i] = signature.New(files)
		for _, line := range outcome.Kept {
			matches[i].Set(fileOfLine[line.Line])
		}
	}
	return matches, nil
}

// memberPaths yields the paths of some of a segment's files. A member of an archive is as a file in a folder.
func memberPaths(seg *segment.Segment, files signature.Signature) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for file, path := range seg.Paths(files) {
			if note := seg.Note(file); !yield(file, segment.EvidencePath(path, note.Part, note.Format)) {
				return
			}
		}
	}
}
