using DisdroNet.Core;

namespace DisdroNet.Cli.Upload;

/// <summary>The key is never an argument, which every user of the machine could read. No message repeats it, or what was given for it.</summary>
internal static class UploadKey
{
    public const string Variable = "DISDRONET_UPLOAD_KEY";

    public static string Read(string? file)
    {
        if (file is not null && !File.Exists(file))
        {
            throw new BadInputException("--key-file names no file. It takes the path of a file that holds the key, not the key.");
        }

        var key = (file is null ? Environment.GetEnvironmentVariable(Variable) : File.ReadAllText(file))?.Trim();
        if (string.IsNullOrEmpty(key))
        {
            throw new BadInputException(file is null ? $"The station's upload key is needed: set {Variable}, or give --key-file." : $"'{file}' is empty.");
        }

        return key.All(letter => letter is > ' ' and <= '~')
            ? key
            : throw new BadInputException($"{(file is null ? Variable : $"'{file}'")} must hold the key alone, on one line.");
    }
}
