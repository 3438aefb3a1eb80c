using System.Diagnostics;

namespace DisdroNet.Server.Tests.Field;

/// <summary>The real <c>disdronet upload</c> for one station's folder.</summary>
internal sealed record FieldUploader(RemoteStation Station, string Folder, string Spool)
{
    private string[] Arguments => ["upload", Folder, "--server", Station.Server.Address.AbsoluteUri, "--station", Station.Id, "--spool", Spool];

    private Dictionary<string, string> Environment => new() { ["DISDRONET_UPLOAD_KEY"] = Station.Key };

    public Task<ProcessResult> SendOnceAsync(params string[] flags) =>
        ChildProcess.RunAsync(ChildProcess.Disdronet, [.. Arguments, .. flags], Environment);

    public Follower Follow() => new(ChildProcess.Start(ChildProcess.Disdronet, [.. Arguments, "--follow", "--interval-s", "0.05"], Environment));

    /// <summary>Disposal kills it, as a power cut would.</summary>
    internal sealed class Follower(Process process) : IDisposable
    {
        public Process Process => process;

        public void Dispose()
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }
    }
}
