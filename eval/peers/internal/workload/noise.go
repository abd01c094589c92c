package workload

import (
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// A Noise is a kind of generated text in which nearly every word is new.
type Noise struct {
	Name, extension string
	// line makes a line of the text from random bytes.
	line func(random []byte) string
	// header, if not empty, is the format of a numbered line that comes before every linesPerRecord others.
	header string
}

const linesPerRecord = 25

// Noises are lists of SHA-256 sums, base64 as mail wraps it, and DNA sequences.
var Noises = []Noise{
	{Name: "hex", extension: ".txt", line: func(random []byte) string { return hex.EncodeToString(random[:32]) }},
	{Name: "base64", extension: ".b64", line: func(random []byte) string {
		return base64.StdEncoding.EncodeToString(random[:57])
	}},
	{Name: "FASTA", extension: ".fasta", header: ">sequence%d sample read\n", line: func(random []byte) string {
		bases := make([]byte, 60)
		for i := range bases {
			bases[i] = "ACGT"[random[i]%4]
		}
		return string(bases)
	}},
}

// Write fills a folder with files of at least fileBytes each. It returns their total size, and a line from the
// middle of one.
func (n Noise) Write(dir string, seed uint64, files, fileBytes int) (total int64, sample string, err error) {
	source, random := rand.New(rand.NewPCG(seed, 0)), make([]byte, 64)
	for file := range files {
		var text []byte
		for lines := 0; len(text) < fileBytes; lines++ {
			if n.header != "" && lines%linesPerRecord == 0 {
				text = fmt.Appendf(text, n.header, lines/linesPerRecord+1)
			}
			for i := range random {
				random[i] = byte(source.Uint32())
			}
			line := n.line(random)
			if len(text) <= fileBytes/2 {
				sample = line
			}
			text = append(append(text, line...), '\n')
		}
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(file, n.extension)), text, 0o600); err != nil {
			return 0, "", err
		}
		total += int64(len(text))
	}
	return total, sample, nil
}
