using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using DisdroNet.Core.Witnesses;
using DisdroNet.Formats;

namespace DisdroNet.Cli.Network;

/// <summary>A network's review, for a person or for a program.</summary>
internal static class NetworkReport
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) };

    public static IEnumerable<string> Lines(NetworkReview review)
    {
        var width = review.Stations.Select(station => station.Id.Length).Append("station".Length).Max();
        yield return $"{"station".PadRight(width)}  {"verdict",-12}  {"band",6}  {"rain",8}  scale from";
        foreach (var (id, result, _, _) in review.Stations)
        {
            var (band, scale) = result.Curve is { } curve ? ($"±{curve.WidestHalfWidth:0.0%}", CalibrationReport.ScaleOf(result)) : ("", "");
            yield return $"{id.PadRight(width)}  {result.Verdict.Name(),-12}  {band,6}  {result.RainDepthM * 1e3,5:0} mm  {scale}".TrimEnd();
        }

        var remarks = review.Stations.SelectMany(station => RemarksOn(station).Select(remark => $"{station.Id}: {remark}"))
            .Concat(review.Failures.Select(failure => $"{failure.Id}: {failure.Cause}"))
            .Concat(review.NextGauge is { } next
                ? [$"One more gauge would help most at {next.StationId}. It would narrow the bands of {next.HalfWidths.Count} of the stations."] : []);
        foreach (var (index, remark) in remarks.Index())
        {
            yield return $"{(index == 0 ? Environment.NewLine : "")}- {remark}";
        }
    }

    public static string ToJson(NetworkReview review) => new JsonObject
    {
        ["stations"] = new JsonArray([.. review.Stations.Select(station => new JsonObject
        {
            ["id"] = station.Id,
            ["calibration"] = JsonNode.Parse(CalibrationDocument.Of(station.Result).ToJson()),
            ["alerts"] = new JsonArray([.. station.Alerts.Select(alert => new JsonObject
            {
                ["kind"] = NameOf(alert),
                ["from"] = alert.Period?.From,
                ["to"] = alert.Period?.To,
                ["detail"] = alert.Detail,
            })]),
            ["suggestedPeers"] = new JsonArray([.. station.SuggestedPeers.Select(id => JsonValue.Create(id))]),
        })]),
        ["unreadable"] = new JsonArray([.. review.Failures.Select(failure => new JsonObject { ["id"] = failure.Id, ["cause"] = failure.Cause })]),
        ["nextGaugeAt"] = review.NextGauge?.StationId,
    }.ToJsonString(Indented);

    private static string NameOf(Judgement alert) => JsonNamingPolicy.KebabCaseLower.ConvertName(alert.Symptom.ToString());

    private static IEnumerable<string> RemarksOn(StationReview station) =>
    [
        .. station.Alerts.Select(alert => $"{NameOf(alert)}, from {alert.Period?.From:u}: {alert.Detail}"),
        .. station.Result.Flags.Select(flag => $"{flag.Kind.Name()}, {flag.Period.From:u} to {flag.Period.To:u}: {flag.Detail}"),
        .. station.SuggestedPeers.Count > 0 ? [$"It has no reference. Name these as its peers: {string.Join(", ", station.SuggestedPeers)}."] : Array.Empty<string>(),
    ];
}
