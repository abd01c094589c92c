// Train writes the letter statistics with which package charset guesses encodings. It counts them
// in the translated messages (gettext catalogues) of the programs on a Linux system:
//
//	go run ./internal/text/charset/train /usr/share/locale > internal/text/charset/languages.txt
//
// New statistics change some guesses, and so the text of files that are already indexed.
package main

import (
	"encoding/binary"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/text/charset"
	"github.com/sigsearch/sigsearch/internal/text/charset/model"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("give the folder of the locales, such as /usr/share/locale")
	}
	for _, language := range charset.Languages() {
		words := map[string]int{}
		for locale := range strings.SplitSeq(language, "+") {
			if err := countWords(filepath.Join(os.Args[1], locale, "LC_MESSAGES"), words); err != nil {
				log.Fatal(err)
			}
		}
		fmt.Print(model.Train(language, words))
	}
}

func countWords(folder string, words map[string]int) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), "iso_") { // lists of foreign names
			continue
		}
		catalogue, err := os.ReadFile(filepath.Join(folder, entry.Name()))
		if err != nil {
			return err
		}
		for _, message := range translations(catalogue) {
			if utf8.ValidString(message) {
				for word := range strings.FieldsFuncSeq(message, charset.EndsWord) {
					words[word]++
				}
			}
		}
	}
	return nil
}

// translations returns the messages of a little-endian .mo file, but for the first, which is its header.
func translations(catalogue []byte) []string {
	const magic, countAt, tableAt, entrySize = 0x950412de, 8, 16, 8
	number := func(offset int) int {
		if offset+4 > len(catalogue) {
			return 0
		}
		return int(binary.LittleEndian.Uint32(catalogue[offset:]))
	}
	var messages []string
	for i := 1; uint32(number(0)) == magic && i < number(countAt); i++ {
		entry := number(tableAt) + i*entrySize
		if length, start := number(entry), number(entry+4); start+length <= len(catalogue) {
			messages = append(messages, string(catalogue[start:start+length]))
		}
	}
	return messages
}
