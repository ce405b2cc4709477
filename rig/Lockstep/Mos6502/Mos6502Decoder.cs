using System.Runtime.CompilerServices;
using Hil.Models;
using Hil.Models.Cpus;
using Hil.Rig.Pins;

namespace Hil.Rig.Lockstep;

/// <summary>A 6502 cycle ends when PHI2 falls, or at every sample if the CPU clocked the analyser.</summary>
internal sealed class Mos6502Decoder(ulong present, BusWiring wiring) : BusDecoder(present, wiring)
{
    // Lines that were not captured are taken as idle.
    private readonly ulong assumedHigh = ~present & (Mos6502Pins.Ready | Mos6502Pins.Reset | Mos6502Pins.ReadWrite);

    // A byte for each level of SYNC and RW: which comes next is too irregular for a branch to predict.
    private readonly int kinds =
        (int)CycleKind.Write
        | ((int)((present & Mos6502Pins.ReadWrite) != 0 ? CycleKind.Read : CycleKind.Memory) << 8)
        | ((int)CycleKind.Write << 16)
        | ((int)CycleKind.Fetch << 24);

    private long clock;
    private long lastRise = -1;
    private long lastFall;
    private long cycleStart;
    private long waits;

    public override double SamplesPerClock(ReadOnlySpan<ulong> pins) => MeanPeriod(pins, Mos6502Pins.Phi2);

    public override void Decode(PinStream pins, CycleBuffer cycles)
    {
        IsFreeRunning |= (pins.Moved & Mos6502Pins.Phi2) != 0;
        if (IsFreeRunning)
        {
            DecodeEdges(pins, cycles);
        }
        else if (!Has(Mos6502Pins.Phi2) || (pins.Moved & Mos6502Pins.Data) != 0)
        {
            // An analyser that is clocked by PHI2 sees that line at one level only.
            DecodeSamples(pins, cycles);
        }
    }

    private void DecodeSamples(PinStream pins, CycleBuffer cycles)
    {
        ReadOnlySpan<ulong> block = pins.Block;
        Span<BusCycle> room = cycles.Room(block.Length);
        (long sample, long clockAtZero, int count) = (pins.Start, clock + 1 - pins.Start, 0);
        (long start, long firstHeld, ulong high) = (cycleStart, sample - waits, assumedHigh);
        foreach (ulong word in block)
        {
            ulong control = word | high;
            if (!IsHeld(control))
            {
                Describe(ref room[count++], control, word, sample, sample + clockAtZero, sample - start, sample - firstHeld);
                start = firstHeld = sample + 1;
            }

            sample++;
        }

        (clock, waits, cycleStart) = (clock + block.Length, sample - firstHeld, start);
        cycles.Keep(count);
    }

    private void DecodeEdges(PinStream pins, CycleBuffer cycles)
    {
        ReadOnlySpan<ulong> block = pins.Block;
        foreach (int i in new PinEdges(block, Mos6502Pins.Phi2, pins[pins.Start - 1]))
        {
            if ((block[i] & Mos6502Pins.Phi2) != 0)
            {
                lastRise = pins.Start + i;
            }
            else
            {
                EndCycle(pins, cycles, pins.Start + i);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndCycle(PinStream pins, CycleBuffer cycles, long edge)
    {
        // The address and its companions are steady all through the high phase; RDY counts at the end of it.
        ulong control = pins[Math.Max((lastRise + edge) >> 1, edge - PinStream.Reach)] | assumedHigh;
        if (Has(Mos6502Pins.Ready))
        {
            control = (control & ~Mos6502Pins.Ready) | (pins[edge + Math.Min(Sampling.Read, -1)] & Mos6502Pins.Ready);
        }

        (cycleStart, lastFall) = (waits == 0 ? lastFall : cycleStart, edge);
        clock++;
        if (IsHeld(control))
        {
            waits++;
            return;
        }

        long latched = Math.Max(0, edge + ((control & Mos6502Pins.ReadWrite) != 0 ? Sampling.Read : Sampling.Write));
        Describe(ref cycles.Add(), control, pins[latched], latched, clock, latched - cycleStart, waits);
        waits = 0;
    }

    // RDY holds a read, and has no effect on a write.
    private static bool IsHeld(ulong control) => (control & (Mos6502Pins.Ready | Mos6502Pins.ReadWrite)) == Mos6502Pins.ReadWrite;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Describe(ref BusCycle cycle, ulong control, ulong data, long sample, long atClock, long lead, long held)
    {
        (cycle.Sample, cycle.Clock, cycle.Lead) = (sample, atClock, (int)Math.Min(lead, int.MaxValue));
        (cycle.Address, cycle.Data) = ((ushort)(control >> CpuType.FirstAddressBit), (byte)data);
        cycle.Waits = (ushort)Math.Min(held, ushort.MaxValue);
        cycle.Marks = (CycleMarks)((~control / Mos6502Pins.Reset & 1) * (ulong)CycleMarks.InReset);
        cycle.Kind = (CycleKind)(kinds >> (8 * (int)((control >> Mos6502Pins.ReadWriteBit) & 3)));
    }
}
