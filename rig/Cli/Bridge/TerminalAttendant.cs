using Hil.Rig.Procedures;

namespace Hil.Rig.Cli;

/// <summary>Asks the user, on standard error, and takes the answers from standard input.</summary>
internal sealed class TerminalAttendant(Terminal terminal) : IAttendant
{
    public void Press(char key) => terminal.Error.WriteLine($"\nPress {key} on the machine's keyboard.");

    public void PressReset(string button, bool isOnKeyboard) =>
        terminal.Error.WriteLine($"\nPress {button} on the machine{(isOnKeyboard ? "'s keyboard" : "")}, and let it go.");

    // A press that comes after the wait is not seen, and must not be held against the board.
    public bool? HasPressed() => Ask("The wait is over and nothing arrived. Did you press it? If only just now, answer n.");

    public bool? HearsTone() => Ask("Can you hear a steady tone?");

    private bool? Ask(string question)
    {
        terminal.Error.Write($"\n{question} [y/n] ");
        terminal.Error.Flush();
        char? first = null;
        for (int next = terminal.Input.ReadByte(); next is not (-1 or '\n'); next = terminal.Input.ReadByte())
        {
            first ??= char.IsWhiteSpace((char)next) ? null : char.ToLowerInvariant((char)next);
        }

        // Input from a file or pipe is not echoed, and the result would start on the question's line.
        terminal.Error.WriteLine();
        return first switch { 'y' => true, 'n' => false, _ => null };
    }
}
