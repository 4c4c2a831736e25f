// Summarises each numeric column of a CSV file.
//
//	summary TABLE.csv SUMMARY.json
package main

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
)

type column struct {
	Count int     `json:"count"`
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
	Mean  float64 `json:"mean"`
	sum   float64
}

func (c *column) add(value float64) {
	c.Count++
	c.Min = math.Min(c.Min, value)
	c.Max = math.Max(c.Max, value)
	c.sum += value
	c.Mean = c.sum / float64(c.Count)
}

// summarise reads a row at a time, and passes over cells that are not numbers.
func summarise(table io.Reader) (map[string]*column, error) {
	rows := csv.NewReader(table)
	names, err := rows.Read()
	if err != nil {
		return nil, fmt.Errorf("the table has no heading: %w", err)
	}
	columns := map[string]*column{}
	for {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return columns, nil
		}
		if err != nil {
			return nil, err
		}
		for place, cell := range row {
			value, err := strconv.ParseFloat(cell, 64)
			if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
				continue
			}
			if columns[names[place]] == nil {
				columns[names[place]] = &column{Min: value, Max: value}
			}
			columns[names[place]].add(value)
		}
	}
}

func run(tablePath, summaryPath string) error {
	table, err := os.Open(tablePath)
	if err != nil {
		return err
	}
	defer table.Close()
	columns, err := summarise(table)
	if err != nil {
		return err
	}
	summary, err := json.MarshalIndent(columns, "", "  ")
	if err != nil {
		return err
	}
	fmt.Printf("%d numeric columns\n", len(columns))
	return os.WriteFile(summaryPath, append(summary, '\n'), 0o644)
}

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: summary TABLE.csv SUMMARY.json")
		os.Exit(2)
	}
	if err := run(os.Args[1], os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
