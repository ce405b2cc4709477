using Hil.Models;
using Hil.Models.Cpus;
using Hil.Rig.Pins;
using static Hil.Models.Cpus.Z80Pins;

namespace Hil.Rig.Lockstep;

/// <summary>
/// A Z80 transfer is a pulse of RD or WR, or of IORQ alone for an interrupt acknowledge. <see cref="BusCycle.Clock"/> is its
/// T3. A pulse that no Z80 could make becomes a cycle of kind <see cref="CycleKind.Memory"/>, which no instruction accepts.
/// </summary>
internal sealed class Z80Decoder(ulong present, BusWiring wiring) : BusDecoder(present, wiring)
{
    private const int SamplesToMeasure = 1 << 15;
    private const int MalformedBeforeMeasuringAgain = 8;

    private readonly Z80StateCounter counter = new();
    private readonly ulong acknowledging = (present & Iorq) == 0 ? ulong.MaxValue : present & (Iorq | M1);

    // These two hold a set bit for each pin that is low.
    private ulong low;
    private ulong lowSinceLastCycle;
    private StrobeEdge? pulse;
    private StrobeEdge? bareM1;
    private int malformed = MalformedBeforeMeasuringAgain;
    private long nextMeasurement;

    public override bool CountsClocks => counter.Timebase.Clocking != Z80Clocking.StrobesOnly;

    public override bool IsUndersampled => counter.Timebase.IsUndersampled;

    public override double SamplesPerClock(ReadOnlySpan<ulong> pins) => Z80Timebase.Measure(pins, Present)?.Period ?? 1;

    public override void Decode(PinStream pins, CycleBuffer cycles)
    {
        if (malformed >= MalformedBeforeMeasuringAgain && pins.Start >= nextMeasurement && (pins.Moved & (Rd | Clock)) != 0)
        {
            Measure(pins);
        }

        // A refresh is looked for two T-states ahead, which at a high sample rate is beyond the usual view.
        pins.ReadAhead((int)(2 * counter.Timebase.Period) + 2);
        ReadOnlySpan<ulong> block = pins.Block;
        ulong watched = Present & (M1 | Mreq | Iorq | Rd | Wr | Reset | BusRequest | BusAcknowledge);
        watched |= counter.Timebase.Clocking == Z80Clocking.ClockChannel ? Clock : 0;

        // CLK may have been watched until now, and then counts as going high.
        ulong before = (low & ~watched) != 0 ? ~block[0] : ~low;
        foreach (int i in new PinEdges(block, watched, before))
        {
            ulong changed = (~block[i] & watched) ^ low;
            low ^= changed;
            if ((changed & Clock) != 0)
            {
                counter.CountClockEdge(pins.Start + i, high: (low & Clock) == 0);
            }

            if (changed != Clock)
            {
                NoteChange(pins, cycles, pins.Start + i, changed);
            }
        }
    }

    private void Measure(PinStream pins)
    {
        Z80Timebase? measured = Z80Timebase.Measure(pins.View(pins.Start, SamplesToMeasure), Present);
        nextMeasurement = pins.Start + (SamplesToMeasure / 2);
        if (measured is { } timebase)
        {
            (counter.Timebase, IsFreeRunning, malformed) = (timebase, timebase.IsFreeRunning, 0);
        }
    }

    private void NoteChange(PinStream pins, CycleBuffer cycles, long sample, ulong changed)
    {
        // With one sample a T-state there is no skew, and the lines that qualify a strobe never move inside it.
        bool strobing = (low & (Rd | Wr)) != 0 || (low & acknowledging) == acknowledging;
        if (pulse is { } start && (!strobing || (!IsFreeRunning && (changed & Strobes) != 0)))
        {
            pulse = null;
            EndPulse(pins, cycles, start, counter.EdgeAt(pins, sample), isBareM1: false);
        }

        // Without IORQ, an acknowledge is an M1 pulse with no RD inside it.
        if ((changed & M1) != 0 && !Has(Iorq))
        {
            StrobeEdge edge = counter.EdgeAt(pins, sample);
            if (bareM1 is { } fall)
            {
                EndPulse(pins, cycles, fall, edge, isBareM1: true);
            }

            bareM1 = (low & M1) != 0 ? edge : null;
        }

        if (strobing && pulse is null)
        {
            (pulse, bareM1) = (counter.EdgeAt(pins, sample), null);
        }

        lowSinceLastCycle |= low;
    }

    private void EndPulse(PinStream pins, CycleBuffer cycles, StrobeEdge start, StrobeEdge end, bool isBareM1)
    {
        double period = counter.Timebase.Period;
        ulong steady = pins[Math.Max(start.Sample, end.Sample - 1 - (int)(period / 2))], asserted = ~steady & Present;
        long refreshAt = counter.RefreshAfter(end), afterRefresh = refreshAt + (long)Math.Round(period);
        bool isGlitch = end.Sample - start.Sample < 0.4 * period;
        bool isOtherMaster = (asserted & (BusAcknowledge | M1)) == BusAcknowledge;
        bool seesRefresh = pins.Holds(Has(M1) ? refreshAt : afterRefresh);
        if (isGlitch || isOtherMaster || !(seesRefresh || Has(M1)))
        {
            return;
        }

        bool refreshes = seesRefresh && IsRefresh(pins[refreshAt], pins[afterRefresh]);
        Z80Cycle? kind = isBareM1 ? Z80Cycle.Acknowledge : Classify(asserted, refreshes);
        Z80Cycle shape = kind ?? Z80Cycle.Read;
        (int firstHalf, int endHalf) = Z80Strobes.Pulse(shape);
        firstHalf = isBareM1 ? 0 : firstHalf;
        long began = counter.Place(start, firstHalf & 1), ended = counter.Place(end, endHalf & 1);
        long waits = (ended - began - (endHalf - firstHalf)) / 2;
        bool isSound = kind is not null && (waits >= 0 || start.Sample == 0)
            && !(Z80Strobes.Refreshes(shape) && Has(Rfsh) && seesRefresh && !refreshes);
        malformed += isSound ? 0 : 1;

        long latched = Math.Max(
            0, Z80Strobes.Writes(shape) ? end.Sample + Sampling.Write : counter.LatchOf(end, endHalf & 1) + Sampling.Read);
        cycles.Add() = new BusCycle
        {
            Sample = latched,
            Clock = ended >> 1,
            Lead = (int)Math.Clamp(latched - start.Sample + (firstHalf * period / 2), 0, Math.Min(latched, int.MaxValue)),
            Address = (ushort)(steady >> CpuType.FirstAddressBit),
            Data = (byte)pins[latched],
            Waits = (ushort)Math.Clamp(waits, 0, ushort.MaxValue),
            Marks = TakeMarks(asserted),
            Kind = isSound ? Z80Cycles.KindOf(shape) : CycleKind.Memory,
        };
        if (isSound && refreshes && Z80Strobes.Refreshes(shape) && Wiring.AddressMask != 0)
        {
            cycles.Add() = new BusCycle
            {
                Sample = refreshAt,
                Clock = (ended >> 1) + 1,
                Lead = (int)period,
                Address = (ushort)(pins[refreshAt] >> CpuType.FirstAddressBit),
                Kind = CycleKind.Refresh,
            };
        }
    }

    // The MREQ of a next cycle can be low where a refresh's would be, but it brings RD or is still low a state later.
    private bool IsRefresh(ulong during, ulong after) =>
        Has(Rfsh) ? (during & Rfsh) == 0
        : !Has(Mreq) || ((during & (Mreq | Rd)) == Rd && (Has(M1) || (after & Mreq) != 0));

    private Z80Cycle? Classify(ulong asserted, bool refreshes)
    {
        bool io = Has(Iorq) ? (asserted & Iorq) != 0 : (asserted & Mreq) == 0;
        if (io == (Has(Mreq) ? (asserted & Mreq) != 0 : !io) || (asserted & (Rfsh | BusAcknowledge)) != 0)
        {
            return null;
        }

        return (asserted & (M1 | Rd | Wr), io) switch
        {
            (M1 | Rd, false) => Z80Cycle.Fetch,
            (Rd, false) => refreshes && !Has(M1) ? Z80Cycle.Fetch : Z80Cycle.Read,
            (Wr, false) => Z80Cycle.Write,
            (Rd, true) => Z80Cycle.Input,
            (Wr, true) => Z80Cycle.Output,
            (M1 or 0, true) => Z80Cycle.Acknowledge,
            _ => null,
        };
    }

    // A Z80 in reset or off the bus makes no cycles, so the first one after it carries the news.
    private CycleMarks TakeMarks(ulong asserted)
    {
        ulong grant = Has(BusAcknowledge) ? BusAcknowledge : BusRequest;
        CycleMarks marks = ((lowSinceLastCycle & Reset) != 0 ? CycleMarks.InReset : 0)
            | ((lowSinceLastCycle & grant) != 0 ? CycleMarks.AfterGrant : 0)
            | ((asserted & Halt) != 0 ? CycleMarks.Halted : 0);
        lowSinceLastCycle = low;
        return marks;
    }
}
