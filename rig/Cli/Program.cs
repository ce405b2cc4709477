using System.CommandLine;
using System.Text;
using Hil.Bridge;
using Hil.Models;

namespace Hil.Rig.Cli;

internal static class Program
{
    // In the order of the help.
    private static readonly (string Name, Func<Terminal, Command> Create)[] Commands =
    [
        ("demo", DemoCommand.Create),
        ("boards", BoardsCommand.Create),
        ("info", InfoCommand.Create),
        ("verify", VerifyCommand.Create),
        ("trace", TraceCommand.Create),
        ("timing", TimingCommand.Create),
        ("decode", DecodeCommand.Create),
        ("signature", SignatureCommand.Create),
        ("plot", PlotCommand.Create),
        ("run", RunCommand.Create),
        ("test", TestCommand.Create),
        ("diagnose", DiagnoseCommand.Create),
        ("explain", ExplainCommand.Create),
        ("peek", HandCommands.Peek),
        ("poke", HandCommands.Poke),
        ("dump", HandCommands.Dump),
        ("loop", HandCommands.Loop),
        ("learn", LearnCommand.Create),
        ("bridge", BridgeCommand.Create),
        ("disc", DiscCommand.Create),
        ("convert", ConvertCommand.Create),
    ];

    public static int Run(string[] arguments, Terminal terminal)
    {
        RootCommand root = CreateRoot(arguments is [var first, ..] ? first : null, terminal);

        // Response files would make a capture named @x mean something else.
        ParseResult parsed = root.Parse(
            arguments.Length == 0 ? ["--help"] : arguments,
            new() { ResponseFileTokenReplacer = null }
        );
        try
        {
            if (parsed.Errors.Count > 0)
            {
                string command = parsed.CommandResult.Command == root ? "hil" : $"hil {parsed.CommandResult.Command.Name}";
                throw new InputException($"{parsed.Errors[0].Message} See `{command} --help`.");
            }

            int status = parsed.Invoke(new()
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
            terminal.Out.Flush();
            return status;
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            terminal.Error.WriteLine($"hil: {PlainText.Escape(error.Message)}");
            return ExitStatus.BadInput;
        }
        catch (Exception error) when (error is RigException or OperationCanceledException)
        {
            terminal.Error.WriteLine($"hil: {(error is RigException ? PlainText.Escape(error.Message) : "stopped by Ctrl-C.")}");
            return ExitStatus.RigFailed;
        }
    }

    // Making every command would add a tenth to a short run, so one that is named is made alone.
    private static RootCommand CreateRoot(string? named, Terminal terminal)
    {
        RootCommand root = new("Verifies a 6502, Z80 or 8086 board against a reference model, and names the fault.");
        foreach ((string name, Func<Terminal, Command> create) in Commands)
        {
            if (name == named)
            {
                root.Add(create(terminal));
                return root;
            }
        }

        foreach ((_, Func<Terminal, Command> create) in Commands)
        {
            root.Add(create(terminal));
        }

        return root;
    }

    private static int Main(string[] arguments)
    {
        using Stream input = Console.OpenStandardInput();
        StreamWriter output = new(Console.OpenStandardOutput(), new UTF8Encoding(false), 1 << 16);
        bool colour = !Console.IsOutputRedirected && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        try
        {
            return Run(arguments, new Terminal(input, output, Console.Error, colour, !Console.IsErrorRedirected));
        }
        catch (Exception error)
        {
            Console.Error.WriteLine(
                $"hil: internal error, which says nothing about the board: {error.GetType().Name}: {error.Message}"
            );
            return ExitStatus.RigFailed;
        }
    }
}
