package cli

import (
	"encoding/json"
	"strconv"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

// A jsonFile names a file as the HTTP API does. JSON cannot hold a path that is not UTF-8, so that comes
// in base64 too.
type jsonFile struct {
	Path  string `json:"path"`
	Bytes []byte `json:"path_bytes,omitempty"`
}

func newJSONFiles(paths ...string) []jsonFile {
	files := make([]jsonFile, len(paths))
	for i, path := range paths {
		if files[i].Path = path; !utf8.ValidString(path) {
			files[i].Bytes = []byte(path)
		}
	}
	return files
}

type jsonNeighbour struct {
	jsonFile
	Similarity float64 `json:"similarity"`
}

// jsonDuplicates is a pair, or a group, which has no similarity.
type jsonDuplicates struct {
	Files      []jsonFile `json:"files"`
	Similarity float64    `json:"similarity,omitempty"`
}

func printJSON[T jsonNeighbour | jsonDuplicates](c *fileComparison, row T) error {
	c.rows++
	encoder := json.NewEncoder(c.out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(row)
}

func (c *fileComparison) printNeighbour(n search.Neighbour, metric search.Metric) error {
	if c.json {
		return printJSON(c, jsonNeighbour{newJSONFiles(n.Path)[0], n.Similarity})
	}
	return c.print(formatSimilarity(n.Similarity, metric)+"\t", '\t', n.Path)
}

func (c *fileComparison) printPair(pair search.Duplicate) error {
	if c.json {
		return printJSON(c, jsonDuplicates{newJSONFiles(pair.Paths[:]...), pair.Similarity})
	}
	return c.print(formatSimilarity(pair.Similarity, search.Jaccard)+"\t", '\t', pair.Paths[:]...)
}

func (c *fileComparison) printGroup(group search.DuplicateGroup) error {
	switch {
	case c.json:
		return printJSON(c, jsonDuplicates{Files: newJSONFiles(group.Paths...)})
	case c.rows == 0:
		return c.print("", '\n', group.Paths...)
	case c.null:
		return c.print("\x00", '\n', group.Paths...)
	}
	return c.print("\n", '\n', group.Paths...)
}

// print writes a prefix, and then paths with a separator between them and a line feed after the last.
// With --null, a NUL byte follows each path instead.
func (c *fileComparison) print(prefix string, separator byte, paths ...string) error {
	row := append(c.out.AvailableBuffer(), prefix...)
	for i, path := range paths {
		if c.terminal {
			path = termtext.Safe(path)
		}
		switch row = append(row, path...); {
		case c.null:
			row = append(row, 0)
		case i < len(paths)-1:
			row = append(row, separator)
		default:
			row = append(row, '\n')
		}
	}
	c.rows++
	_, err := c.out.Write(row)
	return err
}

// formatSimilarity prints four decimals. It never rounds up to 1.0000, which stands for equal sets.
func formatSimilarity(value float64, metric search.Metric) string {
	if metric == search.Hamming {
		return strconv.Itoa(int(value))
	}
	if value < 1 {
		value = min(value, 0.9999)
	}
	return strconv.FormatFloat(value, 'f', 4, 64)
}
