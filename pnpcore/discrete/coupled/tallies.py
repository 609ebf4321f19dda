"""The compiled loops behind `Compartments`."""

import math

import numpy as np

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.linear.jit import kernel


@kernel()
def add_by_label(labels: Indices, values: Numbers, totals: Numbers) -> None:
    """Skips the label -1. Kahan's compensation keeps the error from growing with the cells."""
    i = 0
    while i < len(labels):
        label, total, lost = labels[i], values[i], 0 * values[i]
        i += 1
        while i < len(labels) and labels[i] == label:
            term = values[i] - lost
            larger = total + term
            lost, total = (larger - total) - term, larger
            i += 1
        if label >= 0:
            totals[label] += total


@kernel()
def by_decade(weights: Floats) -> Indices:
    """The indices of the weights that are not negative, the highest decade first."""
    order, decades, count = np.empty(len(weights), np.intp), np.empty(len(weights), np.intp), 0
    for index in range(len(weights)):
        if weights[index] >= 0:
            decade, place = math.floor(math.log10(min(max(weights[index], 1e-300), 1e300))), count
            while place and decades[place - 1] < decade:
                order[place], decades[place] = order[place - 1], decades[place - 1]
                place -= 1
            order[place], decades[place], count = index, decade, count + 1
    return order[:count]


@kernel()
def pivot_in_order(table: Floats, order: Indices, zero: float) -> Indices:
    """Gauss-Jordan elimination in place. Gives the column that has its pivot in each row."""
    rows, width = table.shape
    columns, row = np.empty(rows, np.intp), 0
    for column in order:
        if row == rows:
            break
        best = row
        for other in range(row, rows):
            best = other if abs(table[other, column]) > abs(table[best, column]) else best
        pivot = table[best, column]
        if abs(pivot) <= zero:
            continue
        for j in range(width):
            table[best, j], table[row, j] = table[row, j], table[best, j] / pivot
        for other in range(rows):
            factor = table[other, column]
            if other != row and factor != 0:
                for j in range(width):
                    table[other, j] -= factor * table[row, j]
        columns[row], row = column, row + 1
    return columns[:row]
