package printer

import (
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/search"
)

// Status is search.Status as JSON.
type Status struct {
	Directory  string         `json:"directory"`
	Index      string         `json:"index"`
	Settings   index.Settings `json:"settings"`
	Watched    bool           `json:"watched"`
	Watcher    *watch.Info    `json:"watcher,omitempty"`
	Files      int            `json:"files"`
	Parts      int            `json:"parts,omitempty"`
	Blocks     int            `json:"blocks"`
	Segments   int            `json:"segments"`
	TextBytes  int64          `json:"text_bytes"`
	IndexBytes int64          `json:"index_bytes"`
	NgramBytes int64          `json:"ngram_bytes"`
	PairBytes  int64          `json:"pair_bytes"`
	Engines    []engineSize   `json:"engines"`
	Pending    pending        `json:"pending"`
	Skipped    []skipped      `json:"skipped"`
	Decoded    []decoded      `json:"decoded"`
}

type engineSize struct {
	Name  string `json:"name"`
	Bytes int64  `json:"bytes"`
}

type pending struct {
	Added   int `json:"added"`
	Changed int `json:"changed"`
	Removed int `json:"removed"`
}

// A FileName is a path as JSON. One that is not UTF-8 is given in base64 too.
type FileName struct {
	Path      string `json:"path"`
	PathBytes []byte `json:"path_bytes,omitempty"`
}

// NewFileName converts a path.
func NewFileName(path string) FileName { return FileName{path, newData(path).Bytes} }

// A PartName is a path, with the message or member of that file if one is meant.
type PartName struct {
	FileName
	Part string `json:"part,omitempty"`
}

// NewPartName converts a path and a part.
func NewPartName(path, part string) PartName { return PartName{NewFileName(path), part} }

type skipped struct {
	PartName
	Reason string `json:"reason"`
}

type decoded struct {
	PartName
	Format   string `json:"format"`
	Encoding string `json:"encoding"`
	Guessed  bool   `json:"guessed"`
}

// NewStatus converts a status.
func NewStatus(s *search.Status) Status {
	status := Status{
		Directory: s.Root, Index: s.IndexPath, Settings: index.Settings(s.Settings), Watched: s.Watched,
		Watcher: (*watch.Info)(s.Watcher), Files: s.Files, Parts: s.Parts, Blocks: s.Blocks, Segments: s.Segments,
		TextBytes: s.TextBytes, IndexBytes: s.IndexBytes, NgramBytes: s.NgramBytes, PairBytes: s.PairBytes,
		Pending: pending{s.Added, s.Changed, s.Removed}, Skipped: []skipped{}, Decoded: []decoded{},
	}
	for _, engine := range s.Engines {
		status.Engines = append(status.Engines, engineSize(engine))
	}
	for _, file := range s.Skipped {
		status.Skipped = append(status.Skipped, skipped{NewPartName(file.Name, file.Part), file.Reason})
	}
	for _, file := range s.Decoded {
		name := NewPartName(file.Name, file.Part)
		status.Decoded = append(status.Decoded, decoded{name, file.Format, file.Encoding, file.Guessed})
	}
	return status
}
