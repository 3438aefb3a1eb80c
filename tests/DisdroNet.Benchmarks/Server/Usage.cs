using System.Globalization;
using DisdroNet.Testing.Servers;

namespace DisdroNet.Benchmarks.Server;

/// <summary>The processor time so far, and the memory now, of a server and of its private PostgreSQL's processes. Read from Linux's /proc.</summary>
internal sealed record Usage(TimeSpan Server, TimeSpan Database, double ServerMegabytes, double DatabaseMegabytes)
{
    private const int TicksPerSecond = 100;

    public static Usage Of(ServerProcess server)
    {
        var postmaster = server.PostgresProcessId;
        var database = Directory.EnumerateDirectories("/proc").Select(folder => int.TryParse(Path.GetFileName(folder), out var id) ? id : 0)
            .Where(id => id == postmaster || (id > 0 && StatOf(id).ElementAtOrDefault(1) == $"{postmaster}")).ToList();
        return new Usage(TimeOf([server.ProcessId]), TimeOf(database), MegabytesOf(server.ProcessId), database.Sum(MegabytesOf));
    }

    // The user and system time of each process, and of its children that have ended.
    private static TimeSpan TimeOf(List<int> processes) =>
        TimeSpan.FromSeconds(processes.SelectMany(id => StatOf(id).Skip(11).Take(4)).Sum(Number) / TicksPerSecond);

    // The proportional set size, in which shared buffers count once.
    private static double MegabytesOf(int id) => Read(id, "smaps_rollup").Split('\n').Where(line => line.StartsWith("Pss:", StringComparison.Ordinal))
        .Sum(line => Number(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[1])) / 1024;

    private static string[] StatOf(int id) => Read(id, "stat").Split(") ")[^1].Split(' ');

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string Read(int id, string file)
    {
        try
        {
            return File.ReadAllText($"/proc/{id}/{file}");
        }
        catch (IOException)
        {
            // The process has ended meanwhile.
            return "";
        }
    }
}
