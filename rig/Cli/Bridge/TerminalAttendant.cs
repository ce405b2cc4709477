using Hil.Rig.Procedures;

namespace Hil.Rig.Cli;

/// <summary>Asks the user, on standard error, and takes the answers from standard input.</summary>
internal sealed class TerminalAttendant(Terminal terminal) : IAttendant
{
    public void Press(char key) => terminal.Error.WriteLine($"\nPress {key} on the machine's keyboard.");

    public void PressReset(string button, bool isOnKeyboard) =>
        terminal.Error.WriteLine($"\nPress {button} on the machine{(isOnKeyboard ? "'s keyboard" : "")}, and let it go.");

    public bool? HasPressed() => Ask("Nothing has reached the socket. Did you press it?");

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

        return first switch { 'y' => true, 'n' => false, _ => null };
    }
}
