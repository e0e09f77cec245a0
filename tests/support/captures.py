"""Small captures in each container, made by the formats' own descriptions."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np

GEOMETRY = {"PAL": (1135, 625), "NTSC": (910, 525), "PAL-M": (909, 525)}
BLANKING, WHITE = 15360, 51200


def write_table(path, table, row):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(f"CREATE TABLE {table} ({', '.join(row)})")
        database.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(row))})", list(row.values()))


def tbc_fields(system):
    """A frame's two fields, unpadded. Each row carries its number in its last sample."""
    width, lines = GEOMETRY[system]
    frame = np.full((lines, width), BLANKING, "<u2")
    # The half lines that hold broad pulses, counted from line 1 (BT.470).
    first, count = (0, 5) if lines == 625 else (6, 6)
    for half in [field + first + each for field in (0, lines) for each in range(count)]:
        start = half % 2 * (width // 2)
        frame[half // 2, start : start + int(width * 0.427)] = 1024
    frame[:, -1] = np.arange(lines)
    return frame[: lines // 2 + 1], frame[lines // 2 + 1 :]


def write_tbc(path, system, order, sqlite=False, **stated):
    """Fields 0 and 1 in the given `order`. Gives the waveform that the file stands for."""
    (width, lines), fields = GEOMETRY[system], tbc_fields(system)
    stored = [fields[0], np.vstack([fields[1], np.full(width, 7, "<u2")])]
    np.vstack([stored[each] for each in order]).tofile(path)
    if sqlite:
        row = {"system": system.replace("-", "_"), "field_width": width, "field_height": lines // 2 + 1}
        levels = {"white_16b_ire": WHITE, "black_16b_ire": 0, "blanking_16b_ire": BLANKING}
        write_table(f"{path}.db", "capture", row | levels)
    else:
        video = {"system": system, "fieldWidth": width, "fieldHeight": lines // 2 + 1}
        video |= {"white16bIre": WHITE, "black16bIre": BLANKING} | stated
        wrong_parity = [{"isFirstField": bool(each)} for each in order]
        Path(f"{path}.json").write_text(json.dumps({"fields": wrong_parity, "videoParameters": video}))
    return np.vstack([fields[each] for each in order]).ravel()


def write_cvbs(path, words, preset, encoding, state="STANDARD_TBC_LOCKED"):
    words.tofile(path)
    row = {"preset": preset, "sample_encoding_preset": encoding, "signal_state_preset": state}
    write_table(path.with_suffix(".meta"), "cvbs_file", row)


def _rows(pattern, times, volts):
    return "".join(
        pattern.format(i=i, t=t, v=v, us=t * 1e6, mv=v * 1e3)
        for i, (t, v) in enumerate(zip(times, volts, strict=True))
    )


def scope_texts(volts, rate):
    """One record as each kind of oscilloscope saves it."""
    step = 1 / rate
    times = (np.arange(len(volts)) - len(volts) // 2) * step
    notes = [
        "Record Length,2.5e3,",
        f"Sample Interval,{step:e},",
        "Trigger Point,1.25e3,",
        ",,",
        "Source,CH1,",
    ]
    side = _rows(",{t:.12f},  {v:.5f},\n", times, volts).splitlines(keepends=True)
    return {
        "plain": _rows("{t:.9e},{v:.5f}\n", times, volts),
        "spaces": "# time volts\n" + _rows("{t:.9e}  {v:.5f}\n", times, volts),
        "rigol-sequence": f"X,CH1,Start,Increment,\nSequence,Volt,{times[0]:e},{step:e},\n"
        + _rows("{i},{v:.4e},\n", times, volts),
        "rigol-seconds": "X,CH1,CH2,\nSecond,Volt,Volt,\n"
        + _rows("{t:.5e},{v:.4e},2.00e-02,\n", times, volts),
        "rigol-no-times": f"CH1V,t0 ={times[0]:e}, tInc = {step:e},\n" + _rows("{v:e},,\n", times, volts),
        "rigol-both": f"Time(s),CH1(V),t0 = {times[0]:g}s, tInc = {step:g}s,\n"
        + _rows("{t:.6e},{v:+E},,\n", times, volts),
        "tektronix": f"Model,MSO4104\n\nSample Interval,{step:g}\nRecord Length,1e+06\n"
        "Vertical Units,V\n,\nLabel,\nTIME,CH1\n" + _rows("{t:.7e},{v:.5f}\n", times, volts),
        "tektronix-side-notes": "".join(
            (notes[i] if i < len(notes) else ",,") + row for i, row in enumerate(side)
        ),
        "keysight": f"x-axis,1\nsecond,Volt\n{times[0] - step:+.7E},\n"
        + _rows("{t:+.7E},{v:+.6E}\n", times, volts),
        "siglent": f"Record Length,Analog:{len(volts)}\n"
        f"Sample Interval,CH1:{step:.12f}\nVertical Units,CH1:V,,\n"
        "Vertical Scale,CH1:0.20,,\nSource,CH1\nSecond,Value\n" + _rows("{t:.11f},{v:.5f}\n", times, volts),
        "picoscope": "Time,Channel A\n(us),(mV)\n\n" + _rows("{us:.8f},{mv:.5f}\n", times, volts),
    }
