"""Read and write every file format other than seisporo's own store."""
