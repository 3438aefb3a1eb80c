using DisdroNet.Cli.Upload;

namespace DisdroNet.Cli.Tests.Upload;

public sealed class UploadCommandTests : IDisposable
{
    private const string Key = "key-of-the-test-station";

    private readonly ScratchFolder station = new();
    private readonly ScratchFolder state = new();

    public UploadCommandTests()
    {
        station.Write("station.json", """{ "id": "roof", "sensor": { "areaCm2": 58 }, "gauge": { "tipDepthMm": 0.2 } }""");
        station.Write("tips.csv", "time\n2025-06-01T12:00:00Z\n2025-06-01T12:00:00Z");
        station.Write("peaks.csv", "time,amplitude\n2025-06-01T12:00:00Z,0.25\n");
    }

    private string[] Waiting => Directory.GetFiles(state.PathOf("roof"), "*.gz");

    public void Dispose()
    {
        station.Dispose();
        state.Dispose();
    }

    [Fact]
    public async Task A_folder_is_sent_once_with_its_key_and_again_only_when_asked_or_to_a_new_key()
    {
        using var server = new MockServer();

        Assert.Equal("tips: 2 accepted, 0 already on the server\npeaks: 1 accepted, 0 already on the server\n", (await UploadAsync(server.Url)).Output);
        Assert.Equal(["/api/v1/stations/roof/tips", "/api/v1/stations/roof/peaks"], server.Requests.Select(request => request.Path));
        Assert.All(server.Requests, request => Assert.Equal($"Bearer {Key}", request.Authorization));
        Assert.Equal("Nothing new to send.\n", (await UploadAsync(server.Url)).Output);

        await UploadAsync(server.Url, "--resend");
        await UploadAsync(server.Url, "--key-file", state.Write("key", "\uFEFFanother-key\r\n"));
        Assert.Equal(6, server.Requests.Count);
        Assert.Equal("Bearer another-key", server.Requests[^1].Authorization);
    }

    [Fact]
    public async Task A_logger_s_file_is_read_with_the_station_s_options_and_the_flags_win()
    {
        using var server = new MockServer();
        station.Write("station.json", """{ "id": "roof", "sensor": { "areaCm2": 58 }, "files": { "tips": { "timeZone": "UTC", "dateOrder": "dmy" } } }""");
        station.Write("tips.csv", "Tip time\n01/06/2025 07:00:05\n");

        (await UploadAsync(server.Url, "--kind", "tips", "--time-zone", "America/Lima")).EnsureSuccess();

        Assert.Equal(["2025-06-01T12:00:05.000Z"], Assert.Single(server.Requests).Rows);
    }

    [Fact]
    public async Task A_tip_depth_that_our_own_tips_do_not_take_is_noted()
    {
        using var server = new MockServer();

        var run = (await UploadAsync(server.Url, "--kind", "tips", "--tip-depth-mm", "0.5")).EnsureSuccess();

        Assert.Contains("tips.csv: The tip depth of 0.5 mm is not used", run.Error, StringComparison.Ordinal);
        Assert.Equal(["2025-06-01T12:00:00.000Z", "2025-06-01T12:00:00.000Z"], Assert.Single(server.Requests).Rows);
    }

    [Fact]
    public async Task Retry_After_is_honoured()
    {
        using var server = new MockServer((_, count) => count == 0 ? new Answer(429, Header: "Retry-After: 2") : null);

        (await UploadAsync(server.Url)).EnsureSuccess();

        Assert.Equal(3, server.Requests.Count);
        Assert.True(server.Requests[1].At - server.Requests[0].At >= TimeSpan.FromSeconds(2));
    }

    [Fact]
    public async Task Neither_a_lost_reply_nor_a_sign_in_page_counts_as_a_receipt()
    {
        using var server = new MockServer((_, count) => count switch { 0 => Answer.HangUp, 2 => new Answer(200, "<html>Sign in</html>"), _ => null });

        var run = (await UploadAsync(server.Url)).EnsureSuccess();

        Assert.Equal(["tips", "peaks", "tips", "tips"], server.Requests.Select(request => request.Path.Split('/')[^1]));
        Assert.Contains("tips: 2 accepted", run.Output);
    }

    [Fact]
    public async Task A_rejected_batch_is_set_aside_with_its_reason_and_blocks_nothing()
    {
        var problem = $$"""{ "detail": "Line 2 is in the future.\u001b[2J\nYour key was {{Key}}." }""";
        using var server = new MockServer((request, _) => request.Path.EndsWith("tips", StringComparison.Ordinal) ? new Answer(400, problem) : null);

        var run = await UploadAsync(server.Url);

        Assert.Equal((1, "peaks: 1 accepted, 0 already on the server\n"), (run.ExitCode, run.Output));
        var aside = Directory.GetFiles(state.PathOf("roof/rejected")).Order().ToArray();
        Assert.EndsWith("-tips.csv.gz", aside[0]);
        Assert.EndsWith("answered 400: Line 2 is in the future. [2J Your key was [key]\n", File.ReadAllText(aside[1]));
        Assert.DoesNotContain(Key, run.Error + string.Concat(Directory.GetFiles(state.PathOf("roof")).Select(File.ReadAllText)));
        Assert.Empty(Waiting);
    }

    [Theory]
    [InlineData(401, null, "Check that the key is that of station 'roof'")]
    [InlineData(403, null, "with --station")]
    [InlineData(404, null, "Check --server")]
    [InlineData(307, "Location: /elsewhere", "redirects to /elsewhere")]
    [InlineData(503, "Retry-After: 3600", "answered 503")]
    public async Task A_fault_that_is_no_batch_s_own_keeps_everything_in_the_spool(int status, string? header, string advice)
    {
        using var server = new MockServer((_, _) => new Answer(status, Header: header));

        var run = await UploadAsync(server.Url);

        Assert.Equal(1, run.ExitCode);
        Assert.Contains(advice, Assert.Single(run.Error.TrimEnd().Split('\n'), line => !line.StartsWith("upload: ", StringComparison.Ordinal)));
        Assert.Single(server.Requests);
        Assert.Equal(2, Waiting.Length);
    }

    [Fact]
    public async Task What_a_dead_link_left_in_the_spool_is_sent_later_though_the_files_are_gone()
    {
        using (var dead = new MockServer((_, _) => Answer.HangUp))
        {
            Assert.Contains("cannot be reached", (await UploadAsync(dead.Url, "--give-up-s", "0")).Error);
        }

        File.Delete(station.PathOf("tips.csv"));
        File.Delete(station.PathOf("peaks.csv"));
        using var server = new MockServer();
        (await UploadAsync(server.Url)).EnsureSuccess();

        Assert.Equal(3, server.Requests.Sum(request => request.Rows.Length));
    }

    [Fact]
    public void Waits_grow_to_a_limit_and_start_anew_after_a_success()
    {
        var backOff = new BackOff();
        var waits = Enumerable.Range(0, 30).Select(_ => backOff.Next(null).TotalSeconds).ToArray();
        backOff.Reset();

        Assert.All(Enumerable.Range(0, 30), i => Assert.InRange(waits[i] / Math.Min(120, 1 << i), 0.5, 1));
        Assert.InRange(backOff.Next(null).TotalSeconds, 0.5, 1);
    }

    [Fact]
    public async Task A_key_given_in_place_of_its_file_is_not_repeated()
    {
        using var server = new MockServer();

        var run = await UploadAsync(server.Url, "--key-file", Key);

        Assert.Equal((1, 0), (run.ExitCode, server.Requests.Count));
        Assert.DoesNotContain(Key, run.Error);
    }

    [Fact]
    public async Task A_follower_that_is_to_check_in_sends_no_peaks_again_and_again_once_it_has_nothing_else()
    {
        using var server = new MockServer();
        using var follower = ChildProcess.Start(
            ChildProcess.Disdronet,
            ["upload", station.FullName, "--server", server.Url, "--spool", state.FullName, "--kind", "peaks", "--follow", "--interval-s", "0.05", "--check-in-s", "0.1"],
            new Dictionary<string, string> { [UploadKey.Variable] = Key });
        try
        {
            var requests = await Eventually.ReadAsync(() => Task.FromResult(server.Requests), sent => sent.Count >= 3);

            Assert.Equal([1, 0, 0], requests.Take(3).Select(request => request.Rows.Length));
            Assert.All(requests, request => Assert.Equal("/api/v1/stations/roof/peaks", request.Path));
        }
        finally
        {
            follower.Kill();
            await follower.WaitForExitAsync(TestContext.Current.CancellationToken);
        }
    }

    [Fact]
    public async Task A_spool_has_one_uploader_at_a_time()
    {
        using var server = new MockServer();
        using var held = new Spool(state.PathOf("roof"));

        Assert.Contains("Is another 'disdronet upload' using it?", (await UploadAsync(server.Url)).Error);
    }

    private Task<ProcessResult> UploadAsync(string server, params string[] flags) => ChildProcess.RunAsync(
        ChildProcess.Disdronet,
        ["upload", station.FullName, "--server", server, "--spool", state.FullName, .. flags],
        new Dictionary<string, string> { [UploadKey.Variable] = Key });
}
