using System.CommandLine;
using DisdroNet.Cli.Network;
using DisdroNet.Core;

namespace DisdroNet.Cli.Commands;

internal static class NetworkCommand
{
    public static Command Create()
    {
        Argument<string> folder = new("DIR") { Description = "A folder with a station folder for each station." };
        Option<bool> json = new("--json") { Description = "Print every station's whole result as JSON." };
        Command command =
            new("network", "Calibrate every station of a network, hear each one's neighbours, and say where one more gauge would help most.") { folder, json };
        command.SetAction(async (parsed, cancellation) =>
        {
            var review = await NetworkReview.OfAsync(FolderNetwork.In(parsed.GetRequiredValue(folder)), cancellation);
            Console.WriteLine(parsed.GetValue(json) ? NetworkReport.ToJson(review) : string.Join(Environment.NewLine, NetworkReport.Lines(review)));
            if (review.Failures is [var first, ..] failures)
            {
                throw new BadInputException($"{failures.Count} of the stations could not be calibrated. The first is '{first.Id}': {first.Cause}");
            }
        });
        return command;
    }
}
