using System.Diagnostics;

namespace Hil.Tests.Support;

internal static class Shell
{
    /// <summary>Runs a bash command in a folder.</summary>
    public static ToolResult Run(string folder, string command)
    {
        using Process process = Process.Start(new ProcessStartInfo("bash", ["-o", "pipefail", "-c", command])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new ToolResult(process.ExitCode, output, error.Result);
    }
}
