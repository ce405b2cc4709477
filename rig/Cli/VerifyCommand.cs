using System.CommandLine;
using Hil.Models.Timing;
using Hil.Rig.Captures;
using Hil.Rig.Diagnosis;
using Hil.Rig.Lockstep;
using Hil.Rig.Reports.Plots;

namespace Hil.Rig.Cli;

internal static class VerifyCommand
{
    public static Command Create(Terminal terminal)
    {
        Command command = new("verify", "Follows a capture in lockstep with the reference model, and names the suspects");
        LockstepArguments input = new();
        ResultArguments output = new();
        input.AddTo(command);
        output.AddTo(command);
        command.SetAction(parsed =>
        {
            Target target = input.Target.Resolve(parsed);

            // The data sheet is read meanwhile. Any failure recurs when the timing plan asks for it.
            _ = Task.Run(() => CpuLimits.For(target.Board.Cpu).OfUnknownGrade());
            (string? pins, Sampling? sampling) = (input.Pins(parsed), input.Sampling(parsed));
            output.Check(parsed, input.Inputs(parsed));
            using RereadableCapture source = new(
                input.Capture.Path(parsed),
                input.Capture.Options(parsed),
                terminal.Input,
                onlyOnce: !output.WantsReport(parsed));
            using Capture capture = ReadAheadCapture.Around(source.Open());
            LockstepRun run = new ProbedCapture(capture, target, pins).StartTimed(sampling);
            using (ProgressBar progress = new(terminal))
            {
                run.Run(progress.CountSamples);
            }

            terminal.Warn(capture.Warnings);
            Result result = Verifier.Judge(run);
            result.NotChecked.AddRange(capture.Warnings);
            result.Subject = $"{source.Name}, as {target.Board.Name}";
            return output.Write(result, parsed, terminal, (from, to) =>
                new CapturePlotter(source.Open, source.Name) { From = from, To = to }.OfBus(target, pins, run.Decoder.Sampling));
        });
        return command;
    }
}
