using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Http.Headers;

namespace DisdroNet.Testing.Servers;

/// <summary>How to start a server.</summary>
public sealed record ServerSettings(string DataFolder)
{
    /// <summary>Port 0 takes a free one.</summary>
    public string Url { get; init; } = "http://127.0.0.1:0";

    public string Program { get; init; } = ServerProcess.Program;

    public IReadOnlyList<string> Arguments { get; init; } = [];

    public IReadOnlyDictionary<string, string> Environment { get; init; } = new Dictionary<string, string>();
}

/// <summary>The real <c>disdronet-server</c>, as a child process on loopback.</summary>
public sealed class ServerProcess : IAsyncDisposable
{
    public const string AdminToken = "admin-token-for-the-tests";

    private const string Announcement = "DisdroNet is at ";

    private readonly Process process;
    private readonly ConcurrentQueue<string> lines = [];
    private readonly TaskCompletionSource<Uri> address = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private ServerProcess(ServerSettings settings)
    {
        var environment = new Dictionary<string, string> { ["DISDRONET_ADMIN_TOKEN"] = AdminToken, ["ConnectionStrings__DisdroNet"] = "" };
        foreach (var (name, value) in settings.Environment)
        {
            environment[name] = value;
        }

        Settings = settings;
        process = ChildProcess.Start(settings.Program, ["--urls", settings.Url, "--data-dir", settings.DataFolder, .. settings.Arguments], environment);
        process.OutputDataReceived += Hear;
        process.ErrorDataReceived += Hear;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>The build of the same configuration as the running tests, where its pages' assets lie.</summary>
    public static string Program { get; } = Repository.PathOf(
        $"src/DisdroNet.Server/bin/{new DirectoryInfo(AppContext.BaseDirectory).Parent!.Name}/{new DirectoryInfo(AppContext.BaseDirectory).Name}/disdronet-server");

    public ServerSettings Settings { get; }

    public Uri Address => address.Task.Result;

    public int ProcessId => process.Id;

    /// <summary>All that it has printed, on both streams.</summary>
    public string Output => string.Join('\n', lines);

    /// <summary>The path and query of the link that creates the first administrator.</summary>
    public string SetupPath => new Uri(lines.Single(line => line.StartsWith("Create the", StringComparison.Ordinal)).Split(' ')[^1]).PathAndQuery;

    /// <summary>Its private PostgreSQL, for tests that look behind the API and for further nodes.</summary>
    public string ConnectionString => $"Host={PostmasterFile[4]};Username=disdronet;Database=postgres";

    public int PostgresProcessId => int.Parse(PostmasterFile[0], System.Globalization.CultureInfo.InvariantCulture);

    private string[] PostmasterFile => File.ReadAllLines(Path.Combine(Settings.DataFolder, "postgres", "data", "postmaster.pid"));

    public static async Task<ServerProcess> StartAsync(ServerSettings settings)
    {
        var server = new ServerProcess(settings);
        await Task.WhenAny(server.address.Task, server.process.WaitForExitAsync(), Task.Delay(Eventually.Patience));
        if (server.address.Task.IsCompleted)
        {
            return server;
        }

        await server.DisposeAsync();
        throw new InvalidOperationException($"The server did not start: {server.Output}");
    }

    /// <summary>Another server on the same data and port, once this one has ended.</summary>
    public Task<ServerProcess> StartAgainAsync() => StartAsync(Settings with { Url = Address.GetLeftPart(UriPartial.Authority) });

    /// <param name="bearer">Null for a caller with no credentials.</param>
    public HttpClient Client(string? bearer = AdminToken) => new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false })
    {
        BaseAddress = Address,
        DefaultRequestHeaders = { Authorization = bearer is null ? null : new AuthenticationHeaderValue("Bearer", bearer) },
    };

    /// <summary>Ends it as a power cut would, with no chance to tidy up.</summary>
    public Task KillAsync()
    {
        process.Kill();
        return process.WaitForExitAsync();
    }

    /// <summary>Ends it as a service manager would.</summary>
    /// <returns>Its exit code.</returns>
    public async Task<int> StopAsync()
    {
        if (!process.HasExited)
        {
            await ChildProcess.RunAsync("sh", ["-c", $"kill -TERM {process.Id}"]);
            using var patience = new CancellationTokenSource(Eventually.Patience);
            using var kill = patience.Token.Register(process.Kill);
            await process.WaitForExitAsync();
        }

        return process.ExitCode;
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        process.Dispose();
    }

    private void Hear(object sender, DataReceivedEventArgs line)
    {
        lines.Enqueue(line.Data ?? "");
        if (line.Data?.StartsWith(Announcement, StringComparison.Ordinal) == true)
        {
            address.TrySetResult(new Uri(line.Data[Announcement.Length..]));
        }
    }
}
