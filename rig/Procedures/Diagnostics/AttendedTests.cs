using Hil.Bridge;

namespace Hil.Rig.Procedures.Diagnostics;

/// <summary>
/// What needs a finger or an ear: keys, the speaker and the reset button. They come last, since reset undoes every set-up.
/// </summary>
internal sealed class AttendedTests(Sequence sequence, IAttendant attendant)
{
    private const double Patience = 15, Glance = 0.004, LongestPoll = 0.1;

    private readonly Bench bench = sequence.Bench;

    public void Run()
    {
        string[] needs = [Sequence.Bus];
        if (bench.Board.Glue == "acorn-system5")
        {
            sequence.Run(new("keys", "two keys", "keyboard") { Needs = [.. needs, "via", "keyboard"] }, AcornKeys);
        }

        if (bench.Board.Parts.FirstOrDefault(part => part.Model == "76489") is { } sound)
        {
            sequence.Run(new("tone", "the sound generator", sound.Id) { Needs = needs }, () => Tone(sound.Id));
        }

        string line = bench.Target.Cpu.Reset.Name;
        bool onKeyboard = bench.Board.Glue is "acorn-system5" or "apricot";
        sequence.Run(
            new("reset-button", "the reset button", line) { Needs = onKeyboard ? [.. needs, "keyboard"] : needs },
            () => ResetButton(line, bench.Board.Glue == "acorn-system5" ? "BREAK" : "the reset button", onKeyboard));
    }

    // Between them they move each line of the code, but for the one that the lock keys change.
    private Outcome AcornKeys()
    {
        const int PortA = 1, DirectionA = 3, Strobe = 0x80, LowerCase = 0x20;
        Registers via = new(bench, "via");
        via.Write(DirectionA, 0);
        foreach (char key in "5J")
        {
            attendant.Press(key);
            if (!Comes(LongestPoll, () => via.Await(PortA, Strobe, 0, LongestPoll) is not null))
            {
                return Unseen($"PA7 did not drop when {key} was pressed", "keyboard") with
                {
                    Next = "Check the keyboard's cable and supply. Then look for its strobe on pin 17 of PL1 as a key goes down.",
                };
            }

            int code = via.Read(PortA) & ~Strobe;
            if (((code ^ key) & (char.IsLetter(key) ? ~LowerCase : ~0)) != 0)
            {
                return Outcome.Undecided($"{key} arrived as {code:X2} for {(int)key:X2}; if that was the key pressed, "
                    + "check the lines that differ on PL1");
            }

            Comes(LongestPoll, () => via.Await(PortA, Strobe, Strobe, LongestPoll) is not null);
        }

        return Outcome.Pass("their codes and strobes reach the VIA");
    }

    private Outcome Tone(string part)
    {
        const int PitchLow = 0x8E, PitchHigh = 0x08, Loud = 0x92, LoadMicroseconds = 50;
        int[] silence = [0x9F, 0xBF, 0xDF, 0xFF];
        Registers sound = new(bench, part);
        void Send(IEnumerable<int> bytes) =>
            bench.Pod.Run(bytes.Select(value => new[] { sound.Put(0, value), BusOp.Pause(LoadMicroseconds) }));

        Send([.. silence, PitchLow, PitchHigh, Loud]);
        bool? heard = Answer(attendant.HearsTone);
        Send(silence);
        return heard switch
        {
            null => Outcome.Skip("there was no answer"),
            true => Outcome.Pass("its tone is heard"),
            false => Outcome.Fail("its tone is not heard") with
            {
                Next = "Look for a square wave on the chip's audio output during the test. With one, the fault is in the "
                    + "amplifier or the speaker; with none, check its clock, its select and the latch that feeds it.",
            },
        };
    }

    private Outcome ResetButton(string line, string button, bool onKeyboard)
    {
        bool Is(bool asserted)
        {
            bench.Pod.Wait(Glance);
            return bench.Pod.Lines.HasFlag(LineBits.ResetLine) == asserted;
        }

        attendant.PressReset(button, onKeyboard);
        return !Comes(Glance, () => Is(asserted: true))
            ? Unseen($"{line} was not asserted when {button} was pressed", onKeyboard ? [line, "keyboard"] : [line]) with
            {
                Next = $"Hold {button} down, and follow the level from the switch to {line} in the socket.",
            }
            : !Comes(Glance, () => Is(asserted: false)) ? Outcome.Fail($"{line} is still asserted after {Patience} s", line)
            : Outcome.Pass($"{line} follows it");
    }

    private static bool Comes(double secondsALook, Func<bool> look) =>
        Enumerable.Range(0, (int)(Patience / secondsALook)).Any(_ => look());

    private Outcome Unseen(string detail, params string[] causes) => Answer(attendant.HasPressed) switch
    {
        null => Outcome.Skip("there was no answer, so perhaps it was not pressed"),
        true => Outcome.Fail(detail, causes),
        false => Outcome.Skip("it was not pressed"),
    };

    // The pod lets go of the bus while the host is silent.
    private bool? Answer(Func<bool?> question)
    {
        bool? answer = question();
        bench.Arm(ArmBits.DespiteLineFaults);
        return answer;
    }
}
