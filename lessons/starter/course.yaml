format: 1
title: My course
language: en
